package rendertest

import (
	"image/color"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// strip is a texture of four texels: white, green, blue and black.
func (s *stage) strip() g.Object {
	return s.Texture(texels(4, color.NRGBA{255, 255, 255, 255}, color.NRGBA{G: 255, A: 255}, color.NRGBA{B: 255, A: 255}, color.NRGBA{A: 255}), nearest)
}

// fourUVSets adds a square that takes a texel of the strip from each of four sets, and returns its mesh. It
// emits green, and a morph target moves that to blue. Any other texel would make it dark, metallic or glossy.
func (s *stage) fourUVSets() g.Object {
	strip, attributes := s.strip(), g.Object{}
	texel := func(u float32) int { return s.Accessor(slices.Repeat([]vec.Vec2{{X: u / 4}}, 4)) }
	reads := func(set int, u float32) g.Object {
		attributes["TEXCOORD_"+strconv.Itoa(set)] = texel(u + 0.5)
		return strip.With(g.Object{"texCoord": set})
	}
	material := g.Matte(0.5, 0.5, 0.5).With(
		g.PBR(g.Object{"baseColorTexture": reads(0, 0), "metallicFactor": 1, "metallicRoughnessTexture": reads(2, 1)}),
		g.Object{"emissiveFactor": []int{1, 1, 1}, "emissiveTexture": reads(3, 1)},
		g.Extension("KHR_materials_specular", g.Object{"specularFactor": 1, "specularColorTexture": reads(7, 3)}),
		g.Extension("KHR_materials_ior", g.Object{"ior": 1}))
	return g.Object{"mesh": s.Mesh(g.Quad(), s.Material(material), g.Object{"attributes": attributes, "targets": []g.Object{{"TEXCOORD_3": texel(1)}}})}
}

// leaning is a square with a normal map, which a morph target turns by 60° about Y. The map leans the normal a
// further 45° towards the tangent, in the opposite sense.
func (s *stage) leaning(withNormals bool) g.Object {
	shape, target := g.Quad(), g.Object{}
	sin, cos := float32(math.Sqrt(0.75)), float32(0.5)
	var moves []vec.Vec3
	for _, p := range shape.Positions {
		moves = append(moves, vec.V3(p.X*(cos-1), 0, p.X*sin))
	}
	target["POSITION"] = s.Accessor(moves)
	if withNormals {
		target["NORMAL"] = s.Accessor(slices.Repeat([]vec.Vec3{{X: -sin, Z: cos - 1}}, 4))
	} else {
		shape = shape.WithoutNormals()
	}
	material := g.Matte(0.5, 0.5, 0.5).With(g.Object{"normalTexture": s.Texture(texels(1, color.NRGBA{218, 128, 218, 255}))})
	return g.Object{"mesh": s.Mesh(shape, s.Material(material), g.Object{"targets": []g.Object{target}}), "weights": []int{1}}
}

// wantLeaning checks the normal of [stage.leaning] at a pixel.
func wantLeaning(t *testing.T, layers map[string][]float32, pixel int) {
	t.Helper()
	got := vec.V3(layers["normal.X"][pixel], layers["normal.Y"][pixel], layers["normal.Z"][pixel])
	if sin, cos := math.Sincos(-math.Pi / 12); !(got.Sub(vec.V3(float32(sin), 0, float32(cos))).Length() < 0.01) {
		t.Errorf("the normal is %v, want it 15° from +Z towards -X", got)
	}
}

func TestMorphedFacesGiveTheMissingNormalsAndTangents(t *testing.T) {
	for _, withNormals := range []bool{false, true} {
		s := newStage(t, "cpu")
		s.Samples, s.AOVs = 1, []string{"normal"}
		s.front()
		s.Node(s.leaning(withNormals))
		wantLeaning(t, s.render().Layers, 8*16+8)
	}
}

func TestEachTextureFollowsItsOwnUVSet(t *testing.T) {
	emits := func(weight float64, want ...float64) func(s *stage) []probe {
		return func(s *stage) []probe {
			s.front()
			s.Environment = "1,1,1"
			s.Node(s.fourUVSets(), g.Object{"weights": []float64{weight}})
			return everywhere(want)
		}
	}
	closedForms{"at rest": emits(0, 0.5, 1.5, 0.5), "morphed": emits(1, 0.5, 0.5, 1.5)}.run(t, "cpu")
}

// glowingDot adds a point whose base colour is red by its vertex, and whose emission is green by a texture.
func (s *stage) glowingDot(node ...g.Object) []float64 {
	dot := through(vec.Vec3{}).WithColors(vec.V4(1, 0, 0, 1))
	dot.UVs = []vec.Vec2{{X: 0.375}}
	s.wire(points, g.Matte(0.8, 0.8, 0.8).With(g.Object{"emissiveFactor": []float64{0.5, 0.5, 0.5}, "emissiveTexture": s.strip()}), dot, node...)
	return []float64{0.8, 0.5, 0}
}

func TestPointsAndLinesWithoutNormalsAreUnlit(t *testing.T) {
	line := through(vec.V3(-2, 0, 0), vec.V3(2, 0, 0)).WithColors(vec.V4(1, 0.5, 0.25, 1))
	withNormals := line
	withNormals.Normals = []vec.Vec3{{Z: 1}, {Z: 1}}
	underSky := func(shape g.Shape, light float64) func(s *stage) []probe {
		return func(s *stage) []probe {
			s.front()
			s.LineRadius, s.Environment = 1.5, "3,3,3"
			s.wire(lines, g.Matte(0.8, 0.8, 0.8), shape)
			return everywhere([]float64{0.8 * light, 0.4 * light, 0.2 * light})
		}
	}
	closedForms{
		"they show their colour":    underSky(line, 1),
		"with normals they are lit": underSky(withNormals, 3),
		"the emission is added": func(s *stage) []probe {
			s.front()
			s.PointRadius = 2
			return everywhere(s.glowingDot())
		},
	}.run(t, "cpu")
}

func TestDefaultLinesAreAboutAPixelWideInSmallImages(t *testing.T) {
	for _, size := range [][2]int{{32, 32}, {96, 0}, {60, 200}} {
		s := newStage(t, "cpu")
		s.Width, s.Height, s.Samples = size[0], size[1], 8
		s.wire(lines, g.Matte(1, 1, 1), through(vec.V3(-1, 0, 0), vec.V3(1, 0, 0)))
		s.ViewAngles = &[2]float64{0, 0}
		img := s.render()
		if width := (probe{half: 1}).mean(img)[1] * float64(img.Height) / 0.88; !(width > 0.7 && width < 1.3) {
			t.Errorf("at %v the line is %.2f pixels wide", size, width)
		}
	}
}

// One scene has the kernel's rarer features, so that a driver compiles them once.
func TestRareAttributesAndLightsOnVulkan(t *testing.T) {
	needVulkan(t)
	s := newStage(t, "vulkan")
	s.Samples, s.MaxDepth, s.PointRadius, s.AOVs = 64, 1, 0.45, []string{"normal"}
	s.front()
	s.Node(s.fourUVSets(), inQuarter(0), g.Translate(-0.5, 0.5, -2e4), g.Object{"weights": []int{1}})
	s.Node(s.leaning(false), inQuarter(1), g.Translate(0.5, 0.5, -1), g.Scale(0.5, 0.5, 0.5))
	dot := s.glowingDot(g.Translate(-0.5, -0.5, -1))
	s.quad(g.Matte(0.5, 0.5, 0.5), inQuarter(3))
	s.Node(s.profiled(lopsided, g.Object{"multiplier": 1e4}), g.Translate(0.5, -100.5, 100))
	img := s.render()
	wantLeaning(t, img.Layers, 4*16+12)
	around(-0.5, 0.5, []float64{0, 0, 1}).check(t, img)
	around(-0.5, -0.5, dot).check(t, img)
	around(0.5, -0.5, grey(0.5/math.Pi*20/math.Sqrt(8))).check(t, img)
}
