package rendertest

import (
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func TestTheGroundLiesUnderTheSceneAndShowsItsShadow(t *testing.T) {
	onEachKernel(t, func(t *testing.T, device string) {
		// A black unit ball hides (1 + d²)^-1.5 of a uniform sky from the ground at the distance d.
		s := newStage(t, device)
		s.Orthographic(0.02, g.LookAt(vec.V3(1.5, 10, 3), vec.V3(1.5, 7, 0)))
		s.Place(g.Sphere(32), s.Material(g.Matte(0, 0, 0)), g.Translate(0, 8, 0))
		s.Environment, s.Ground, s.Background = "2,2,2", "shadow", &[3]float64{1, 1, 1}
		s.ClampIndirect, s.TransparentGlass = 100, true
		everywhere(grey(1 - math.Pow(1+1.5*1.5, -1.5)))[0].check(t, s.render())
	})
}

func TestStagingFlags(t *testing.T) {
	closedForms{
		"the background shows through a slab": func(s *stage) []probe {
			s.front()
			s.Place(g.Cube(), s.Material(g.Plastic(1, 1, 1, 0),
				g.Extension("KHR_materials_transmission", g.Object{"transmissionFactor": 1}),
				g.Extension("KHR_materials_volume", g.Object{"thicknessFactor": 1})), g.Scale(2, 2, 0.1))
			s.Background, s.TransparentGlass = &[3]float64{1, 1, 1}, true
			return everywhere(grey(0.96 / 1.04))
		},
		"the indirect clamp leaves emission and direct light": func(s *stage) []probe {
			s.Perspective(60)
			s.Place(g.Cube().InsideOut(), s.Material(g.Matte(0.5, 0.5, 0.5), g.Object{"emissiveFactor": grey(1)}))
			s.ClampIndirect = 1e-6
			return everywhere(grey(1.5))
		},
		"a floor of the scene's own covers the ground": func(s *stage) []probe {
			s.Orthographic(0.5, g.LookAt(vec.V3(1, 303, 2), vec.V3(0, 300, 0)))
			s.quad(g.Glow(0.2, 0.4, 0.6), g.Translate(0, 300, 0), g.Rotate(xAxis, -90), g.Scale(5, 5, 5))
			s.Ground = "shadow"
			return everywhere([]float64{0.2, 0.4, 0.6})
		},
	}.run(t, "cpu")
}
