package gltftest_test

import (
	"bytes"
	"image"
	"image/png"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/format/gltf"
	gt "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func TestShapesFaceTheirNormalsAndEncloseTheirVolume(t *testing.T) {
	tests := []struct {
		name   string
		shape  gt.Shape
		volume float64
	}{
		{"quad", gt.Quad(), 0},
		{"cube", gt.Cube(), 8},
		{"room", gt.Cube().InsideOut(), -8},
		{"sphere", gt.Sphere(64), 4 * math.Pi / 3},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			volume := 0.0
			for v := range slices.Chunk(test.shape.Indices, 3) {
				p := test.shape.Positions
				normal := p[v[1]].Sub(p[v[0]]).Cross(p[v[2]].Sub(p[v[0]]))
				if facing := normal.Normalize().Dot(test.shape.Normals[v[0]]); !(facing > 0.99) {
					t.Fatalf("triangle %v faces %v", v, normal)
				}
				volume += float64(normal.Dot(p[v[0]])) / 6
			}
			if !(math.Abs(volume-test.volume) <= 0.01) {
				t.Errorf("got volume %v, want %v", volume, test.volume)
			}
		})
	}
}

func TestSavedScenesReadBack(t *testing.T) {
	picture := &image.Gray{Pix: []byte{10, 200}, Stride: 2, Rect: image.Rect(0, 0, 2, 1)}
	shape := gt.Quad().WithoutNormals().WithoutUVs().WithColors(vec.V4(1, 0, 0, 1), vec.V4(0, 1, 0, 1))
	b := gt.New()
	texture := b.Texture(picture, gt.Object{"wrapS": gltf.ClampToEdge})
	quad := b.Place(shape, b.Material(gt.Glow(4, 2, 1), gt.PBR(gt.Object{"baseColorTexture": texture})))
	child := b.Child(quad, gt.Name("child"), gt.Rotate(vec.V3(0, 0, 2), 90), gt.Scale(2, 2, 2))
	light := b.Light("spot", 7, gt.Object{"range": 3}, gt.LookAt(vec.V3(0, 2, 0), vec.Vec3{}))
	front, side := b.Perspective(90), b.Orthographic(2)

	for _, name := range []string{"scene.gltf", "scene.glb"} {
		t.Run(name, func(t *testing.T) {
			check := func(err error) {
				t.Helper()
				if err != nil {
					t.Fatal(err)
				}
			}
			path := filepath.Join(t.TempDir(), name)
			check(b.Save(path))
			d, err := gltf.Open(path, gltf.Options{})
			check(err)
			attributes := d.Meshes[0].Primitives[0].Attributes
			colors, err := d.Vec4s(attributes["COLOR_0"])
			check(err)
			encoded, err := d.ImageData(0)
			check(err)
			decoded, err := png.Decode(bytes.NewReader(encoded))
			check(err)

			m := d.Materials[0]
			for what, pair := range map[string][2]any{
				"extensions": {d.ExtensionsUsed, []string{"KHR_lights_punctual", "KHR_materials_emissive_strength", "KHR_materials_specular"}},
				"roots":      {d.Roots(), []int{quad, light, front, side}},
				"children":   {d.Nodes[quad].Children, []int{child}},
				"rotation":   {d.Nodes[child].Transform(), [16]float64{1: 2, 4: -2, 10: 2, 15: 1}},
				"view":       {d.Nodes[light].Transform(), [16]float64{0: 1, 6: -1, 9: 1, 13: 2, 15: 1}},
				"attributes": {len(attributes), 2},
				"colours":    {colors, shape.Colors},
				"image":      {decoded, picture},
				"sampler":    {d.SamplerOf(m.PBR.BaseColorTexture.Index).WrapS, gltf.ClampToEdge},
				"emission":   {m.EmissiveFactor, [3]float32{1, 0.5, 0.25}},
				"strength":   {m.Extensions.EmissiveStrength.EmissiveStrength, float32(4)},
				"matte":      {m.PBR.MetallicFactor + m.Extensions.Specular.SpecularFactor, float32(0)},
				"light":      {d.Lights()[*d.Nodes[light].Light()].Range, float32(3)},
				"lenses":     {[]float32{d.Cameras[0].Perspective.YFov, d.Cameras[1].Orthographic.YMag}, []float32{math.Pi / 2, 2}},
			} {
				if diff := cmp.Diff(pair[1], pair[0], cmpopts.EquateApprox(0, 1e-6)); diff != "" {
					t.Errorf("%s: (-want +got)\n%s", what, diff)
				}
			}
		})
	}
}

func TestSaveReportsDataThatNoAccessorHolds(t *testing.T) {
	b := gt.New()
	b.Accessor([]string{"a"})
	if err := b.Save(filepath.Join(t.TempDir(), "scene.glb")); err == nil {
		t.Error("got no error")
	}
}
