package rendertest

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func fog(absorption, scattering []float64, fields ...g.Object) g.Object {
	return g.Extension("METATRON_materials_medium", g.Object{"absorption": absorption, "scattering": scattering}.With(fields...))
}

// constant names a grid that has the density 1 and the temperature 2000 all over the cube from -1 to 1.
func (s *stage) constant(name string) g.Object {
	data, err := os.ReadFile("../../testdata/constant.nvdb")
	if err == nil {
		err = os.WriteFile(filepath.Join(s.folder, "constant.nvdb"), data, 0o666)
	}
	if err != nil {
		s.t.Fatal(err)
	}
	return g.Object{name: g.Object{"uri": "constant.nvdb", "grid": name}}
}

func TestMedia(t *testing.T) {
	smoke := func(absorption float64) g.Object { return fog(grey(absorption), grey(0)) }
	// A half-space of isotropic scatterers with albedo w reflects 1 - H(1)·√(1 - w) of a white sky straight
	// back. Chandrasekhar's H(1) is 1.5982 for w = 0.8.
	deep := func(s *stage, fields ...g.Object) []probe {
		s.Orthographic(0.1, g.Translate(0, 0, 5))
		s.Environment, s.Samples, s.MaxDepth = "1,1,1", 256, 1000
		s.Place(g.Cube(), s.Material(fog(grey(2), grey(8), fields...)), g.Scale(3, 3, 2))
		return []probe{{grey(1 - 1.5982*math.Sqrt(0.2)), 0, 0, 1, 0.02}}
	}
	onEachKernel(t, closedForms{
		"smoke absorbs by world distance, and is no event": func(s *stage) []probe {
			s.backlit()
			s.MaxDepth = 0
			s.slab(smoke(0.4), -1, 2)
			return everywhere(grey(math.Exp(-1.2)))
		},
		"deep fog follows Chandrasekhar":  func(s *stage) []probe { return deep(s) },
		"a constant grid is the same fog": func(s *stage) []probe { return deep(s, s.constant("density")) },
		"a strongly coloured cloud vanishes": func(s *stage) []probe {
			probes := furnace(s, fog(grey(0), []float64{0.1, 1, 6}, g.Object{"anisotropy": -0.3}))
			s.MaxDepth, s.Samples = 1000, 1024
			return probes
		},
		"so does one in a grid, inside glass": func(s *stage) []probe {
			probes := furnace(s, solid(1.33, 1), fog(grey(0), []float64{3, 1, 0.2}, s.constant("density")))
			s.MaxDepth, s.Samples = 1000, 1024
			return probes
		},
		"nested and touching media replace each other": func(s *stage) []probe {
			s.backlit()
			s.slab(smoke(0.1), -3, 2)
			s.slab(smoke(0.5), -1, 0)
			s.slab(smoke(0.2), 0, 1)
			return everywhere(grey(math.Exp(-1)))
		},
		"smoke inside glass does not refract": func(s *stage) []probe {
			s.backlit()
			s.slab(solid(1.5, 1), -5, 2)
			s.slab(smoke(0.5), 0, 1)
			return everywhere(grey(0.96 / 2.25 * math.Exp(-0.5)))
		},
		"the camera can be inside": func(s *stage) []probe {
			s.backlit()
			s.slab(smoke(0.1), -2, 6)
			return everywhere(grey(math.Exp(-0.7)))
		},
		"fog that stands on the floor dims the sun and the view": func(s *stage) []probe {
			s.speck()
			s.slab(smoke(2), 0, 0.25)
			s.slab(fog(grey(0.5), grey(0), s.constant("density")), 1, 2)
			s.Light("directional", 10, nil)
			return onFloor(10 * math.Exp(-1.5))
		},
		"one scattering of the sun follows the phase function": func(s *stage) []probe {
			s.front()
			s.MaxDepth = 1
			s.slab(fog(grey(0), grey(1), g.Object{"anisotropy": 0.5}), 0, 1)
			s.Light("directional", 100, nil)
			return everywhere(grey(100 * 0.75 / (4 * math.Pi * 1.5 * 1.5 * 1.5) * (1 - math.Exp(-2)) / 2))
		},
		"smoke covers a transparent background": func(s *stage) []probe {
			s.front()
			s.Transparent = true
			s.slab(smoke(1), 0, 1)
			return everywhere([]float64{0, 0, 0, 1 - math.Exp(-1)})
		},
		"hot soot glows as a blackbody, by Kirchhoff's law": func(s *stage) []probe {
			s.front()
			s.ColorSpace = "xyz"
			s.Place(g.Cube(), s.Material(fog(grey(0.5), grey(0), s.constant("density"), s.constant("temperature"), g.Object{"kelvinScale": 1.021})))
			// Platinum freezes at 2042 K, where by the old candela a blackbody has 600,000 cd/m².
			y := 6e5 * (1 - math.Exp(-1))
			return []probe{{[]float64{y * 0.522 / 0.414, y, y * 0.064 / 0.414}, 0, 0, 1, 0.02}}
		},
		"the draft's scattering gives a thick volume its colour": func(s *stage) []probe {
			s.Orthographic(0.1, g.LookAt(vec.V3(0, 4, 4), vec.Vec3{}))
			s.Environment, s.MaxDepth, s.Samples = "1,1,1", 1000, 256
			s.slab(solid(1, 0.01).With(khr("volume_scatter", g.Object{"multiscatterColorFactor": grey(0.5)})), -9, 0)
			return []probe{{grey(0.5), 0, 0, 1, 0.04}}
		},
	}.run)
}
