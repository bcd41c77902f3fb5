package tangent_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/load/tangent"
)

type mesh struct {
	positions, normals []vec.Vec3
	uvs                []vec.Vec2
	triangles          [][3]uint32
}

func (m mesh) generate() tangent.Result {
	return tangent.Generate(m.positions, m.normals, m.uvs, m.triangles)
}

// planar returns a mesh that faces +Z, from vertices given as x, y, u, v.
func planar(vertices [][4]float32, triangles ...[3]uint32) mesh {
	m := mesh{triangles: triangles}
	for _, v := range vertices {
		m.positions = append(m.positions, vec.V3(v[0], v[1], 0))
		m.normals = append(m.normals, vec.V3(0, 0, 1))
		m.uvs = append(m.uvs, vec.V2(v[2], v[3]))
	}
	return m
}

func sphere(rings int) mesh {
	s := gltftest.Sphere(rings)
	m := mesh{positions: s.Positions, normals: s.Normals, uvs: s.UVs}
	for t := range slices.Chunk(s.Indices, 3) {
		m.triangles = append(m.triangles, [3]uint32(t))
	}
	return m
}

func near(a, b vec.Vec4) bool { return a.Sub(b).Dot(a.Sub(b)) < 1e-10 }

func TestTangentAtFirstCorner(t *testing.T) {
	// A right angle with ∂p/∂u = +X beside half a right angle with ∂p/∂u along (1, -1).
	weighted := vec.V3(2, 0, 0).Add(vec.V3(1, -1, 0).Normalize()).Normalize().Extend(1)
	tests := []struct {
		name     string
		mesh     mesh
		want     []vec.Vec4 // at the first corner of each triangle
		vertices int
	}{
		{
			"an upright texture has W = 1",
			planar([][4]float32{{0, 0, 0, 1}, {1, 0, 1, 1}, {0, 1, 0, 0}}, [3]uint32{0, 1, 2}),
			[]vec.Vec4{vec.V4(1, 0, 0, 1)}, 3,
		},
		{
			"an upside-down texture has W = -1",
			planar([][4]float32{{0, 0, 0, 0}, {1, 0, 1, 0}, {0, 1, 0, 1}}, [3]uint32{0, 1, 2}),
			[]vec.Vec4{vec.V4(1, 0, 0, -1)}, 3,
		},
		{
			"a tiny triangle keeps its direction",
			planar([][4]float32{{0, 0, 0, 0}, {1e-25, 0, 0, 1}, {0, 1e-25, 1, 0}}, [3]uint32{0, 1, 2}),
			[]vec.Vec4{vec.V4(0, 1, 0, 1)}, 3,
		},
		{
			"a mirror seam splits its two vertices",
			planar([][4]float32{{0, 0, 0, 1}, {1, 0, 1, 1}, {0, 1, 0, 0}, {-1, 0, 1, 1}}, [3]uint32{0, 1, 2}, [3]uint32{0, 2, 3}),
			[]vec.Vec4{vec.V4(1, 0, 0, 1), vec.V4(-1, 0, 0, -1)}, 6,
		},
		{
			"neighbours are weighted by angle",
			planar([][4]float32{{0, 0, 0, 0}, {5, 0, 5, 0}, {0, 1, 0, -1}, {-1, 1, -1, 0}}, [3]uint32{0, 1, 2}, [3]uint32{0, 2, 3}),
			[]vec.Vec4{weighted, weighted}, 4,
		},
		{
			"triangles that only touch are not averaged",
			planar([][4]float32{{0, 0, 0, 0}, {1, 0, 1, 0}, {0, 1, 0, -1}, {-1, 0, 0, -1}, {0, -1, -1, 0}}, [3]uint32{0, 1, 2}, [3]uint32{0, 3, 4}),
			[]vec.Vec4{vec.V4(1, 0, 0, 1), vec.V4(0, 1, 0, 1)}, 6,
		},
		{
			"a triangle without UV area joins its neighbour",
			planar([][4]float32{{0, 0, 0, 0}, {1, 0, 0, 1}, {0, 1, 1, 0}, {-1, 0, 0, 0}}, [3]uint32{0, 2, 3}, [3]uint32{0, 1, 2}),
			[]vec.Vec4{vec.V4(0, 1, 0, 1), vec.V4(0, 1, 0, 1)}, 4,
		},
		{
			"a collapsed triangle inherits from an identical vertex",
			planar([][4]float32{{0, 0, 0, 0}, {0, 0, 0, 0}, {1, 0, 0, 1}, {0, 1, 1, 0}}, [3]uint32{0, 0, 2}, [3]uint32{1, 2, 3}),
			[]vec.Vec4{vec.V4(0, 1, 0, 1), vec.V4(0, 1, 0, 1)}, 4,
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			got := test.mesh.generate()
			for i, want := range test.want {
				if tangent := got.Tangents[got.Triangles[i][0]]; !near(tangent, want) {
					t.Errorf("triangle %d: got %v, want %v", i, tangent, want)
				}
			}
			if len(got.Tangents) != test.vertices {
				t.Errorf("got %d vertices, want %d", len(got.Tangents), test.vertices)
			}
			if split := test.vertices > len(test.mesh.positions); split != (got.Source != nil) {
				t.Errorf("Source is %v", got.Source)
			}
		})
	}
}

func TestSphereFramesPointEastAndNorth(t *testing.T) {
	m := sphere(32)
	got := m.generate()
	for i, n := range m.normals {
		if f32.Abs(n.Y) == 1 {
			continue
		}
		tangent := got.Tangents[i]
		east := vec.V3(0, 1, 0).Cross(n).Normalize()
		if bitangent := n.Cross(tangent.XYZ()).Scale(tangent.W); !(tangent.XYZ().Dot(east) >= 0.998) || !(bitangent.Y > 0) {
			t.Fatalf("at %v: tangent %v, bitangent %v", n, tangent, bitangent)
		}
	}
}

func TestIndexingMakesNoDifference(t *testing.T) {
	indexed := sphere(6)
	var soup mesh
	for i, triangle := range indexed.triangles {
		for _, v := range triangle {
			soup.positions = append(soup.positions, indexed.positions[v])
			soup.normals = append(soup.normals, indexed.normals[v])
			soup.uvs = append(soup.uvs, indexed.uvs[v])
		}
		soup.triangles = append(soup.triangles, [3]uint32{uint32(3 * i), uint32(3*i + 1), uint32(3*i + 2)})
	}
	want, got := indexed.generate(), soup.generate()
	for i, triangle := range want.Triangles {
		for k, v := range triangle {
			if tangent := got.Tangents[got.Triangles[i][k]]; !near(tangent, want.Tangents[v]) {
				t.Fatalf("triangle %d, corner %d: got %v, want %v", i, k, tangent, want.Tangents[v])
			}
		}
	}
}

func TestAnyInputGivesUnitPerpendicularTangents(t *testing.T) {
	wild := rapid.SampledFrom([]float32{0, 0, 1, 1, -1, 0.3, 2, 1e-30, 3e38, float32(math.NaN()), float32(math.Inf(1))})
	tame := rapid.SampledFrom([]float32{0, 1, -1, 0.3})
	rapid.Check(t, func(t *rapid.T) {
		var m mesh
		n := rapid.Uint32Range(1, 8).Draw(t, "vertices")
		for range n {
			x, d := rapid.SliceOfN(wild, 5, 5).Draw(t, "vertex"), rapid.SliceOfN(tame, 3, 3).Draw(t, "normal")
			m.positions = append(m.positions, vec.V3(x[0], x[1], x[2]))
			m.uvs = append(m.uvs, vec.V2(x[3], x[4]))
			m.normals = append(m.normals, vec.V3(d[0], d[1], d[2]))
		}
		for _, v := range rapid.SliceOf(rapid.SliceOfN(rapid.Uint32Max(n-1), 3, 3)).Draw(t, "triangles") {
			m.triangles = append(m.triangles, [3]uint32(v))
		}
		before := slices.Clone(m.triangles)

		got := m.generate()
		source := func(v uint32) uint32 {
			if got.Source == nil {
				return v
			}
			return got.Source[v]
		}
		for v, tangent := range got.Tangents {
			d := tangent.XYZ()
			if !d.IsFinite() || f32.Abs(d.Length()-1) > 1e-5 || f32.Abs(tangent.W) != 1 || f32.Abs(d.Dot(m.normals[source(uint32(v))])) > 1e-4 {
				t.Fatalf("vertex %d has tangent %v", v, tangent)
			}
		}
		for i, v := range got.Triangles {
			if m.triangles[i] != before[i] || [3]uint32{source(v[0]), source(v[1]), source(v[2])} != before[i] {
				t.Fatalf("triangle %v became %v, and %v in the input", before[i], v, m.triangles[i])
			}
		}
	})
}

func BenchmarkMillionTriangles(b *testing.B) {
	m := sphere(500)
	b.ReportAllocs()
	for b.Loop() {
		m.generate()
	}
}
