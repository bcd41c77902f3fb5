package rendertest

import (
	"image/color"
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func khr(name string, fields g.Object) g.Object { return g.Extension("KHR_materials_"+name, fields) }

// furnace shows a ball under a white sky. One that absorbs nothing vanishes.
func furnace(s *stage, material ...g.Object) []probe {
	s.front()
	s.Environment, s.Samples = "1,1,1", 256
	s.Place(g.Sphere(24), s.Material(material...))
	return []probe{{grey(1), 0, 0, 0.5, 0.01}, {grey(1), 0.75, 0, 0.25, 0.02}}
}

// headOn shows what a flat sheet reflects of a white sky at normal incidence.
func headOn(s *stage, want []float64, material ...g.Object) []probe {
	s.front()
	s.Environment = "1,1,1"
	s.Place(g.Quad(), s.Material(material...))
	return everywhere(want)
}

func TestMetallicRoughness(t *testing.T) {
	onEachKernel(t, closedForms{
		"rough white metal vanishes": func(s *stage) []probe { return furnace(s, g.Metal(1, 1, 1, 1)) },
		"white plastic vanishes":     func(s *stage) []probe { return furnace(s, g.Plastic(1, 1, 1, 0.3)) },
		"a half metal vanishes": func(s *stage) []probe {
			return furnace(s, g.Plastic(1, 1, 1, 0.7), g.PBR(g.Object{"metallicFactor": 0.5}))
		},
		"a mirror shows its colour": func(s *stage) []probe {
			return headOn(s, []float64{0.9, 0.6, 0.2}, g.Metal(0.9, 0.6, 0.2, 0))
		},
		"black glaze reflects 4%": func(s *stage) []probe { return headOn(s, grey(0.04), g.Plastic(0, 0, 0, 0)) },
		"the specular extension scales and tints the glaze": func(s *stage) []probe {
			tint := khr("specular", g.Object{"specularFactor": 0.5, "specularColorFactor": []float64{50, 10, 5}})
			return headOn(s, []float64{0.5, 0.2, 0.1}, g.Plastic(0, 0, 0, 0), tint)
		},
		"metalness is in blue and roughness in green": func(s *stage) []probe {
			packed := g.PBR(g.Object{"metallicRoughnessTexture": s.Texture(texels(1, color.NRGBA{255, 0, 51, 255}))})
			return headOn(s, grey(0.8*0.04), g.Metal(0, 0, 0, 1), packed)
		},
	}.run)
}

func TestLayers(t *testing.T) {
	coat := khr("clearcoat", g.Object{"clearcoatFactor": 1})
	onEachKernel(t, closedForms{
		"every layer at once vanishes": func(s *stage) []probe {
			return furnace(s, g.Plastic(1, 1, 1, 0.5), coat,
				khr("sheen", g.Object{"sheenColorFactor": grey(1), "sheenRoughnessFactor": 0.4}),
				khr("anisotropy", g.Object{"anisotropyStrength": 0.7}), khr("iridescence", g.Object{"iridescenceFactor": 1}))
		},
		"the index sets the reflection": func(s *stage) []probe {
			return headOn(s, grey(0.25), g.Plastic(0, 0, 0, 0), khr("ior", g.Object{"ior": 3}))
		},
		"an index of 0 is a mirror": func(s *stage) []probe {
			return headOn(s, grey(1), g.Plastic(0, 0, 0, 0), khr("ior", g.Object{"ior": 0}))
		},
		"a coat's texture scales its reflection and its shade on emission": func(s *stage) []probe {
			share := khr("clearcoat", g.Object{"clearcoatTexture": s.Texture(texels(1, color.NRGBA{153, 0, 0, 0}))})
			probes := headOn(s, grey(1), g.Glow(1, 1, 1), coat, share)
			s.Environment = "11,11,11"
			probes[0].want = grey(1 + 0.6*0.04*10)
			return probes
		},
		"a film of its substrate's index is not there": func(s *stage) []probe {
			s.Samples = 1024
			film := khr("iridescence", g.Object{"iridescenceFactor": 1, "iridescenceIor": 1.5, "iridescenceThicknessMaximum": 183})
			return headOn(s, grey(0.04), g.Plastic(0, 0, 0, 0), film)
		},
		"specular-glossiness has its F0 as a colour": func(s *stage) []probe {
			texture := s.Texture(texels(1, color.NRGBA{255, 188, 255, 255}))
			return headOn(s, []float64{0.8, 0.3017, 0.1}, khr("pbrSpecularGlossiness", g.Object{
				"diffuseFactor": []float64{0, 0, 0, 1}, "specularFactor": []float64{0.8, 0.6, 0.1}, "specularGlossinessTexture": texture,
			}))
		},
		"unlit shows its colours whatever the light": func(s *stage) []probe {
			s.front()
			s.Environment = "5,5,5"
			s.Place(g.Quad().WithColors(vec.V4(1, 0.5, 1, 1)), s.Material(g.Plastic(0.3, 0.8, 0.6, 0.5), khr("unlit", g.Object{})))
			return everywhere([]float64{0.3, 0.4, 0.6})
		},
		"a leaf passes light in its own colour": func(s *stage) []probe {
			s.front()
			s.Light("directional", math.Pi, nil, g.Rotate(xAxis, 180))
			s.quad(g.Matte(1, 0, 0).With(khr("diffuse_transmission",
				g.Object{"diffuseTransmissionFactor": 0.5, "diffuseTransmissionColorFactor": []float64{0.2, 1, 0.4}})))
			return everywhere([]float64{0.1, 0.5, 0.2})
		},
		"a variant replaces the material": func(s *stage) []probe {
			s.front()
			s.Root, s.Variant = khr("variants", g.Object{"variants": []g.Object{{"name": "day"}, {"name": "night"}}}), "night"
			mapping := g.Object{"material": s.Material(g.Glow(0, 0, 1)), "variants": []int{1}}
			s.Node(g.Object{"mesh": s.Mesh(g.Quad(), s.Material(g.Glow(1, 0, 0)), khr("variants", g.Object{"mappings": []g.Object{mapping}}))})
			return everywhere([]float64{0, 0, 1})
		},
		"a texture is scaled, turned and then moved": func(s *stage) []probe {
			s.front()
			// (u, v) becomes (v, 1 - u), so the top left texel shows at the top right.
			corner := s.Texture(texels(2, color.NRGBA{255, 255, 255, 255}, color.NRGBA{}, color.NRGBA{}, color.NRGBA{}), nearest, g.Object{"wrapS": 33071, "wrapT": 33071})
			turned := g.Extension("KHR_texture_transform", g.Object{"rotation": math.Pi / 2, "offset": []float64{0, 1}})
			s.quad(g.Glow(1, 1, 1).With(g.Object{"emissiveTexture": corner.With(turned)}))
			return byQuarter(grey(0), grey(1), grey(0), grey(0))
		},
	}.run)
}

func TestAnisotropyStretchesHighlightsAlongItsDirection(t *testing.T) {
	brightness := func(degrees float64) float64 {
		s := newStage(t, "cpu")
		s.front()
		s.Light("directional", 1, nil, g.LookAt(vec.V3(1, 1, 2), vec.Vec3{}))
		s.quad(g.Metal(1, 1, 1, 0.2).With(khr("anisotropy", g.Object{"anisotropyStrength": 0.6, "anisotropyRotation": degrees * math.Pi / 180})))
		return probe{half: 1}.mean(s.render())[1]
	}
	if along, across := brightness(45), brightness(-45); along < 0.01 || along < 20*across {
		t.Errorf("the highlight is %.3f along the direction, and %.3f across it", along, across)
	}
}
