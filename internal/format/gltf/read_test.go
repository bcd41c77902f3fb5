package gltf_test

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/format/gltf"
	gt "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func TestFloats(t *testing.T) {
	const x = 99 // padding
	tests := []struct {
		name           string
		data           any
		element        gltf.ElementType
		component      gltf.ComponentType
		normalized     bool
		offset, stride int
		want           []float32
	}{
		{"tight floats", []float32{1, 2, 3, 4, x}, gltf.Vec2, gltf.Float32, false, 0, 0, []float32{1, 2, 3, 4}},
		{"interleaved floats", []float32{x, 1, 2, x, 3, 4}, gltf.Vec2, gltf.Float32, false, 4, 12, []float32{1, 2, 3, 4}},
		{"unaligned floats", []byte{x, 0, 0, 0x80, 0x3f}, gltf.Scalar, gltf.Float32, false, 1, 0, []float32{1}},
		{"signed bytes", []int8{-128, 5, 127, x, 1, 2, 3}, gltf.Vec3, gltf.Int8, false, 0, 4, []float32{-128, 5, 127, 1, 2, 3}},
		{"signed shorts", []int16{-300, 300}, gltf.Scalar, gltf.Int16, false, 0, 0, []float32{-300, 300}},
		{"unsigned integers", []uint32{1 << 31}, gltf.Scalar, gltf.Uint32, false, 0, 0, []float32{1 << 31}},
		{"normalized signed bytes", []int8{-128, -127, 0, 127}, gltf.Vec4, gltf.Int8, true, 0, 0, []float32{-1, -1, 0, 1}},
		{"normalized unsigned bytes", []uint8{0, 51, 255}, gltf.Scalar, gltf.Uint8, true, 0, 0, []float32{0, 0.2, 1}},
		{"normalized signed shorts", []int16{math.MinInt16, math.MaxInt16}, gltf.Vec2, gltf.Int16, true, 0, 0, []float32{-1, 1}},
		{"normalized unsigned shorts", []uint16{13107, 65535}, gltf.Vec2, gltf.Uint16, true, 0, 0, []float32{0.2, 1}},
		{"MAT2 of bytes", []uint8{1, 2, x, x, 3, 4, x, x, 5, 6, x, x, 7, 8, x, x}, gltf.Mat2, gltf.Uint8, false, 0, 0, []float32{1, 2, 3, 4, 5, 6, 7, 8}},
		{"MAT3 of shorts", []int16{1, 2, 3, x, 4, 5, 6, x, 7, 8, 9, x}, gltf.Mat3, gltf.Int16, false, 0, 0, []float32{1, 2, 3, 4, 5, 6, 7, 8, 9}},
		{"no elements", []float32{x}, gltf.Mat4, gltf.Float32, false, 4, 0, []float32{}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			b := gt.New()
			b.Add("accessors", gt.Object{
				"bufferView": b.View(test.data, gt.Object{"byteStride": test.stride}), "byteOffset": test.offset,
				"type": test.element, "componentType": test.component, "normalized": test.normalized,
				"count": len(test.want) / test.element.Components(),
			})
			wantEqual(t, must(open(t, b).Floats(0)), test.want)
		})
	}
}

func TestSparseAccessors(t *testing.T) {
	b := gt.New()
	sparse := func(values any) gt.Object {
		return gt.Object{"sparse": gt.Object{
			"count":   2,
			"indices": gt.Object{"bufferView": b.View([]uint16{0, 2}), "componentType": gltf.Uint16},
			"values":  gt.Object{"bufferView": b.View(values)},
		}}
	}
	ones, replacements := slices.Repeat([]vec.Vec3{vec.Splat3(1)}, 3), []vec.Vec3{vec.V3(2, 3, 4), vec.V3(5, 6, 7)}
	dense := b.Accessor(ones, sparse(replacements))
	zeros := b.Accessor(ones, sparse(replacements), gt.Object{"bufferView": nil})
	b.Mesh(gt.Quad(), gt.NoMaterial, gt.Object{"indices": b.Accessor([]uint8{0, 1, 2}, sparse([]uint8{3, 0}))})
	d := open(t, b)

	wantEqual(t, must(d.Vec3s(dense)), []vec.Vec3{replacements[0], ones[1], replacements[1]})
	wantEqual(t, must(d.Vec4s(zeros)), []vec.Vec4{vec.V4(2, 3, 4, 1), vec.V4(0, 0, 0, 1), vec.V4(5, 6, 7, 1)})
	wantEqual(t, must(d.Triangles(0, 0)), [][3]uint32{{3, 1, 0}})
}

func TestVectorReadersCheckTheTypeAndCopy(t *testing.T) {
	b := gt.New()
	uv := b.Accessor([]vec.Vec2{vec.V2(1, 2)})
	d := open(t, b)
	must(d.Vec2s(uv))[0].X = 9
	wantEqual(t, must(d.Vec2s(uv)), []vec.Vec2{vec.V2(1, 2)})
	_, err := d.Vec3s(uv)
	wantError(t, err, "accessors[0]: type is VEC2, want VEC3")
}

func TestTriangles(t *testing.T) {
	tests := []struct {
		name    string
		mode    gltf.Mode
		indices any
		want    [][3]uint32
	}{
		{"a list without indices", gltf.Triangles, nil, [][3]uint32{{0, 1, 2}, {3, 4, 5}}},
		{"a list of bytes", gltf.Triangles, []uint8{5, 0, 3}, [][3]uint32{{5, 0, 3}}},
		{"a list of shorts", gltf.Triangles, []uint16{5, 0, 3}, [][3]uint32{{5, 0, 3}}},
		{"a list of integers", gltf.Triangles, []uint32{5, 0, 3}, [][3]uint32{{5, 0, 3}}},
		{"a strip keeps its winding", gltf.TriangleStrip, nil, [][3]uint32{{0, 1, 2}, {1, 3, 2}, {2, 3, 4}, {3, 5, 4}}},
		{"a fan", gltf.TriangleFan, []uint8{5, 1, 2, 3}, [][3]uint32{{1, 2, 5}, {2, 3, 5}}},
		{"a strip that is too short", gltf.TriangleStrip, []uint8{1}, [][3]uint32{}},
		{"lines", gltf.Lines, nil, nil},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			b := gt.New()
			fields := gt.Object{"mode": test.mode}
			if test.indices != nil {
				fields["indices"] = b.Accessor(test.indices)
			}
			b.Mesh(gt.Shape{Positions: make([]vec.Vec3, 6)}, gt.NoMaterial, fields)
			d := open(t, b)
			wantEqual(t, must(d.Triangles(0, 0)), test.want)
			wantEqual(t, d.TriangleCount(&d.Meshes[0].Primitives[0]), len(test.want))
		})
	}
}

func TestAnIndexPastTheVerticesIsAnError(t *testing.T) {
	b := gt.New()
	cube := gt.Cube()
	cube.Indices[7] = 24
	b.Mesh(cube, gt.NoMaterial)
	_, err := open(t, b).Triangles(0, 0)
	wantError(t, err, "meshes[0].primitives[0]: index 24 is past 24 vertices")
}

func BenchmarkReadMillionTriangles(b *testing.B) {
	scene := gt.New()
	scene.Mesh(gt.Sphere(500), gt.NoMaterial)
	path := write(b, filepath.Join(b.TempDir(), "scene"), must(scene.GLB()))
	for b.Loop() {
		d := must(gltf.Open(path, gltf.Options{}))
		attributes := d.Meshes[0].Primitives[0].Attributes
		must(d.Vec3s(attributes["POSITION"]))
		must(d.Vec3s(attributes["NORMAL"]))
		must(d.Vec2s(attributes["TEXCOORD_0"]))
		must(d.Triangles(0, 0))
	}
}
