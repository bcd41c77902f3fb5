package gltf_test

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/format/gltf"
)

func compressedPath(name string) string {
	return filepath.Join("..", "..", "..", "testdata", "compressed", name+".glb")
}

// A vertex has its position in world space and its texture coordinates transformed.
type vertex struct {
	position, normal vec.Vec3
	uv               vec.Vec2
	color            vec.Vec4
}

// surface reads the first primitive, which the first node places.
func surface(d *gltf.Document) (vertices []vertex, triangles [][3]uint32) {
	a, node := d.Meshes[0].Primitives[0].Attributes, &d.Nodes[0]
	normals, uvs, colors := must(d.Vec3s(a["NORMAL"])), must(d.Vec2s(a["TEXCOORD_0"])), must(d.Vec4s(a["COLOR_0"]))
	uv := d.Materials[0].PBR.BaseColorTexture.Extensions.Transform
	origin := vec.V3(float32(node.Translation[0]), float32(node.Translation[1]), float32(node.Translation[2]))
	for i, p := range must(d.Vec3s(a["POSITION"])) {
		vertices = append(vertices, vertex{
			p.Scale(float32(node.Scale[0])).Add(origin), normals[i],
			vec.V2(uvs[i].X*uv.Scale[0]+uv.Offset[0], uvs[i].Y*uv.Scale[1]+uv.Offset[1]), colors[i],
		})
	}
	return vertices, must(d.Triangles(0, 0))
}

// near allows for the tools' quantization: 14 bits for positions, 12 for coordinates and 8 for the rest.
func (v vertex) near(w vertex) bool {
	within := func(a, b, tolerance float32) bool { return max(a-b, b-a) <= tolerance }
	return v.position.Sub(w.position).Length() < 3e-4 && v.normal.Sub(w.normal).Length() < 0.02 &&
		within(v.uv.X, w.uv.X, 3e-4) && within(v.uv.Y, w.uv.Y, 3e-4) && v.color.W == w.color.W &&
		within(v.color.X, w.color.X, 0.01) && within(v.color.Y, w.color.Y, 0.01) && within(v.color.Z, w.color.Z, 0.01)
}

// wantPlainSurface checks that a document has the plain model's triangles, in any order.
func wantPlainSurface(t *testing.T, d *gltf.Document) {
	t.Helper()
	plain, want := surface(must(gltf.Open(compressedPath("plain"), gltf.Options{})))
	vertices, got := surface(d)
	original := make([]uint32, len(vertices))
	for i, v := range vertices {
		match := slices.IndexFunc(plain, v.near)
		if match < 0 {
			t.Errorf("vertex %d, %v, is not in the plain model", i, v)
			return
		}
		original[i] = uint32(match)
	}
	edges := map[[2]uint32]int{} // with their direction, which gives the winding
	for _, triangle := range want {
		for i := range 3 {
			edges[[2]uint32{triangle[i], triangle[(i+1)%3]}]++
		}
	}
	for _, triangle := range got {
		for i := range 3 {
			edges[[2]uint32{original[triangle[i]], original[triangle[(i+1)%3]]}]--
		}
	}
	maps.DeleteFunc(edges, func(_ [2]uint32, n int) bool { return n == 0 })
	wantEqual(t, len(edges), 0)
}

func TestCompressedModelsMatchThePlainOne(t *testing.T) {
	for _, name := range []string{"quantized", "meshopt", "meshopt-khr", "draco-edgebreaker", "draco-sequential"} {
		t.Run(name, func(t *testing.T) {
			d := must(gltf.Open(compressedPath(name), gltf.Options{}))
			var readers sync.WaitGroup
			for range 3 {
				readers.Go(func() { wantPlainSurface(t, new(*d)) })
			}
			readers.Wait()
			wantEqual(t, d.Warnings(), nil)
		})
	}
}

type object = map[string]any

// at follows keys and indices to an object.
func at(value any, path ...any) object {
	for _, step := range path {
		if key, ok := step.(string); ok {
			value = value.(object)[key]
		} else {
			value = value.([]any)[step.(int)]
		}
	}
	return value.(object)
}

// add appends a changed copy of an array's object, and returns its index.
func add(root object, array string, original int, changes object) int {
	copied := maps.Clone(at(root, array, original))
	maps.Copy(copied, changes)
	root[array] = append(root[array].([]any), copied)
	return len(root[array].([]any)) - 1
}

// openEdited opens one of the compressed models with changes to its JSON.
func openEdited(t *testing.T, name string, edit func(root object)) (*gltf.Document, error) {
	t.Helper()
	file := must(os.ReadFile(compressedPath(name)))
	end := 20 + binary.LittleEndian.Uint32(file[12:])
	var root object
	if err := json.Unmarshal(file[20:end], &root); err != nil {
		t.Fatal(err)
	}
	at(root, "buffers", 0)["uri"] = "data:;base64," + base64.StdEncoding.EncodeToString(file[end+8:])
	edit(root)
	return openBytes(t, must(json.Marshal(root)))
}

func primitiveOf(root object) object { return at(root, "meshes", 0, "primitives", 0) }

func dracoOf(root object) object {
	return at(primitiveOf(root), "extensions", "KHR_draco_mesh_compression")
}

func meshoptOf(root object) object {
	return at(root, "bufferViews", 1, "extensions", "EXT_meshopt_compression")
}

func TestOddCompressedFilesAreRead(t *testing.T) {
	const draco, trusting = "draco-edgebreaker", ": count differs from the Draco stream's; trusting the stream"
	tests := []struct {
		name, model string
		edit        func(root object)
		warnings    []string
	}{
		{"a fallback that is not there", "meshopt", func(root object) { at(root, "buffers", 1)["uri"] = "gone.bin" }, nil},
		{"wrong counts", draco, func(root object) {
			for i, count := range []int{30, 5, 9000} {
				at(root, "accessors", i)["count"] = count
			}
		}, []string{"accessors[0] and 2 more" + trusting}},
		{"no indices", draco, func(root object) { delete(primitiveOf(root), "indices") }, []string{"accessors[5]" + trusting}},
		{"a strip", draco, func(root object) { primitiveOf(root)["mode"] = gltf.TriangleStrip }, nil},
		{"one accessor for two attributes", draco, func(root object) { at(primitiveOf(root), "attributes")["NORMAL"] = 1 }, nil},
		{"a broken stream beside a fallback", "plain", func(root object) {
			primitiveOf(root)["extensions"] = object{"KHR_draco_mesh_compression": object{"bufferView": 0, "attributes": object{"POSITION": 0}}}
		}, nil},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			d := must(openEdited(t, test.model, test.edit))
			wantPlainSurface(t, d)
			wantEqual(t, d.Warnings(), test.warnings)
		})
	}
}

func TestBrokenCompressedFilesAreRefused(t *testing.T) {
	const draco = "draco-edgebreaker"
	miscount := func(root object) { at(root, "accessors", 1)["count"] = 5 }
	tests := []struct {
		name, model string
		edit        func(root object)
		want        string
	}{
		{"a stream past its buffer", "meshopt", func(root object) { meshoptOf(root)["byteOffset"] = 1e6 }, "bufferViews[1]: meshopt: 3780 bytes at offset"},
		{"a short stream", "meshopt", func(root object) { meshoptOf(root)["byteLength"] = 900 }, "bufferViews[1]: meshopt: "},
		{"too few elements", "meshopt", func(root object) { meshoptOf(root)["count"] = 3 }, "do not fill the view"},
		{"too many elements", "meshopt", func(root object) { meshoptOf(root)["count"] = 9e15 }, "cannot hold"},
		{"a plain view of the fallback", "meshopt", func(root object) { at(root, "bufferViews", 0)["buffer"] = 1 }, "buffers[1]: has no uri"},
		{"many views of one stream", "meshopt", func(root object) {
			meshoptOf(root)["count"] = 400_000
			for range 100 {
				add(root, "bufferViews", 1, nil)
			}
		}, "the decompressed views up to here would take"},

		{"a short Draco stream", draco, func(root object) { at(root, "bufferViews", 1)["byteLength"] = 900 }, "bufferViews[1]: Draco: "},
		{"a missing attribute", draco, func(root object) { at(dracoOf(root), "attributes")["NORMAL"] = 9 }, "has no attribute 9"},
		{"a wrong attribute", draco, func(root object) { at(dracoOf(root), "attributes")["NORMAL"] = 2 }, "has 2 components"},
		{"a huge mesh", draco, func(root object) { at(root, "accessors", 1)["count"] = 4e8 }, "the Draco meshes would take 4.5 GiB"},
		{"a plain attribute of another length", draco, func(root object) {
			miscount(root)
			at(primitiveOf(root), "attributes")["_EXTRA"] = add(root, "accessors", 1, nil)
		}, `"_EXTRA" has 5 elements, but POSITION has 861`},
		{"morph targets of another length", draco, func(root object) {
			miscount(root)
			primitiveOf(root)["targets"] = []object{{"POSITION": add(root, "accessors", 1, nil)}}
		}, "morph targets are for 5 vertices"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			d, err := openEdited(t, test.model, test.edit)
			if err == nil {
				err = readAll(t, d)
			}
			wantError(t, err, test.want)
		})
	}
}
