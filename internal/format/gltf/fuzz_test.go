package gltf_test

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/format/gltf"
	gt "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// FuzzOpen checks the promise that whatever opens can be indexed and read.
func FuzzOpen(f *testing.F) {
	sparse := gt.New()
	sparse.Mesh(gt.Quad(), gt.NoMaterial, gt.Object{"mode": gltf.TriangleFan, "indices": sparse.Accessor([]uint8{0, 1, 2}, gt.Object{
		"sparse": gt.Object{"count": 1, "indices": gt.Object{"bufferView": 0, "componentType": gltf.Uint8}, "values": gt.Object{"bufferView": 0}},
	})})
	f.Add(must(sparse.GLB()))
	f.Add(must(smallScene().GLB()))
	f.Add(must(smallScene().GLTF()))
	f.Add(utf16Bytes("\uFEFF"+string(text(`"images": [{"uri": "a%20b/../SCENE"}]`)), false))
	for _, name := range []string{"meshopt", "meshopt-khr", "draco-edgebreaker"} {
		f.Add(must(os.ReadFile(compressedPath(name))))
	}
	path := filepath.Join(f.TempDir(), "scene")
	f.Fuzz(func(t *testing.T, file []byte) {
		if d, err := openAt(t, path, file); err == nil {
			_ = readAll(t, d) // refusing is fine
		}
	})
}

// readAll reads everything in a document, checks what can be read, and returns the last error.
func readAll(t *testing.T, d *gltf.Document) (last error) {
	t.Helper()
	ok := func(err error) bool {
		if err != nil {
			last = err
		}
		return err == nil
	}
	lengths := map[int]int{}
	for i, a := range d.Accessors {
		if floats, err := d.Floats(i); ok(err) {
			lengths[i] = len(floats) / a.Type.Components()
		}
	}
	for i, mesh := range d.Meshes {
		for j, p := range mesh.Primitives {
			triangles, err := d.Triangles(i, j)
			if !ok(err) {
				continue
			}
			if len(triangles) != d.TriangleCount(&p) && !usesDraco(d) {
				t.Errorf("meshes[%d].primitives[%d] gave %d triangles", i, j, len(triangles))
			}
			for _, triangle := range triangles {
				for name, accessor := range p.Attributes {
					if n, read := lengths[accessor]; read && int(max(triangle[0], triangle[1], triangle[2])) >= n {
						t.Fatalf("meshes[%d].primitives[%d]: triangle %d is past the %d elements of %s", i, j, triangle, n, name)
					}
				}
			}
		}
	}
	for i := range d.Images {
		_, err := d.ImageData(i)
		ok(err)
	}
	for i, n := range lengths {
		if n != d.Accessors[i].Count && !usesDraco(d) {
			t.Errorf("accessors[%d] gave %d elements", i, n)
		}
	}
	return last
}

// usesDraco reports whether the counts in a document's accessors may be overruled.
func usesDraco(d *gltf.Document) bool {
	for _, mesh := range d.Meshes {
		for _, p := range mesh.Primitives {
			if p.Extensions.Draco != nil {
				return true
			}
		}
	}
	return false
}

// FuzzSyntax holds the scanner against encoding/json. The padding puts the value across the end of its window.
func FuzzSyntax(f *testing.F) {
	for _, value := range []string{
		`[-0.5e+3, true, false, null, {"a\u00e9\n": {}}, []]`, `01`, `1.`, `-`, `1e`, `[1,]`, `{"a":1,}`, `{"a" 1}`, `{1:1}`,
		`[1 2]`, `[}`, `"\u12g4"`, "\"\t\"", `nul`, ``,
	} {
		f.Add([]byte(value), uint8(40))
	}
	path := filepath.Join(f.TempDir(), "scene")
	f.Fuzz(func(t *testing.T, value []byte, overlap uint8) {
		file := text(strings.Repeat(" ", 64<<10-int(overlap)) + `"extras":` + string(value))
		_, err := openAt(t, path, file)
		if err == nil && !json.Valid(bytes.TrimRight(file, "\x00")) {
			t.Errorf("%q is taken for JSON", value)
		}
		if err != nil && json.Valid(value) && !strings.Contains(err.Error(), "nested past") {
			t.Errorf("%q: %v", value, err)
		}
	})
}
