package gltf_test

import (
	"encoding/binary"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	gt "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func utf16Bytes(s string, bigEndian bool) []byte {
	var order binary.ByteOrder = binary.LittleEndian
	if bigEndian {
		order = binary.BigEndian
	}
	return must(binary.Append(nil, order, utf16.Encode([]rune(s))))
}

func TestSloppyFilesOpenWithOneWarningOrNote(t *testing.T) {
	const name = "四角 😀"
	quad := func(edit func(b *gt.Builder)) *gt.Builder {
		b := gt.New()
		b.Place(gt.Quad(), gt.NoMaterial, gt.Name(name))
		edit(b)
		return b
	}
	edited := func(edit func(b *gt.Builder)) []byte { return must(quad(edit).GLTF()) }
	clean := quad(func(*gt.Builder) {})
	plain := string(must(clean.GLTF()))

	tests := []struct {
		name, extension string
		file            []byte
		want            string
	}{
		{"a byte-order mark", ".gltf", []byte("\uFEFF" + plain), "the JSON starts with a byte-order mark"},
		{"UTF-16", ".gltf", utf16Bytes("\uFEFF"+plain, false), "the JSON is in UTF-16"},
		{"big-endian UTF-16", ".gltf", utf16Bytes("\uFEFF"+plain, true), "the JSON is in UTF-16"},
		{"UTF-16 without a mark", ".gltf", utf16Bytes(plain, false), "the JSON is in UTF-16"},
		{"a code page", ".gltf", []byte(strings.Replace(plain, `"version"`, "\"copyright\": \"\xa9\", \"version\"", 1)), `the JSON is not UTF-8; reading it as Windows-1252, which gives "©"`},
		{"GLB named as text", ".GLTF", must(clean.GLB()), "the file is named .gltf"},
		{"text named as GLB", ".glb", []byte(plain), "the file is named .glb"},
		{"integers with a point", ".gltf", []byte(strings.ReplaceAll(plain, `"count": 4`, `"count": 4.0`)), "accessors[0].count and 2 more: an integer"},
		{"strides of zero", ".gltf", edited(func(b *gt.Builder) {
			b.At("bufferViews", 0)["byteStride"], b.At("bufferViews", 1)["byteStride"] = 0, 0
		}), "bufferViews[0].byteStride and 1 more: 0 is not allowed"},
		{"no default scene", ".gltf", edited(func(b *gt.Builder) { b.Root["scene"] = nil }), "there is no default scene"},
		{"no scenes", ".gltf", edited(func(b *gt.Builder) { b.Root["scene"], b.Root["scenes"] = nil, nil }), "there is no default scene, nor any other"},
		{"an index too many", ".gltf", edited(func(b *gt.Builder) {
			b.At("meshes", 0)["primitives"].([]gt.Object)[0]["indices"] = b.Accessor(append(gt.Quad().Indices, 1))
		}), "meshes[0].primitives[0]: the vertices do not make whole triangles"},
	}
	want := must(openAt(t, filepath.Join(t.TempDir(), "scene.gltf"), []byte(plain)))
	wantEqual(t, want.Warnings(), nil)
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			d := must(openAt(t, filepath.Join(t.TempDir(), "scene"+test.extension), test.file))
			wantEqual(t, d.Nodes[d.Roots()[0]].Name, name)
			wantEqual(t, must(d.Floats(0)), must(want.Floats(0)))
			wantEqual(t, must(d.Triangles(0, 0)), must(want.Triangles(0, 0)))
			got, others := d.Warnings(), d.Notes()
			if valid := strings.Contains(test.name, "scene") || strings.Contains(test.name, "integers"); valid {
				got, others = others, got
			}
			wantEqual(t, others, nil)
			if len(got) != 1 || !strings.HasPrefix(got[0], test.want) {
				t.Errorf("got warnings %q, want %q", got, test.want)
			}
		})
	}
}
