package metatron_test

import (
	"image/color"
	"testing"

	g "github.com/metatron-render/metatron/internal/gltf/gltftest"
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
	closedForms{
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
	}.run(t)
}
