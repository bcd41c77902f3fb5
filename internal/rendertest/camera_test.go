package rendertest

import (
	"math"
	"testing"

	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// edgeThroughLens looks at an edge 4 away, through a lens of diameter 1 with a view so narrow that
// every pixel sees the same. The edge is an eighth to the right of the axis.
func edgeThroughLens(s *stage) {
	s.Perspective(0.01, g.Translate(0, 0, 4))
	s.Aperture = 1
	s.quad(g.Glow(1, 1, 1), g.Translate(1.125, 0, 0))
}

func TestCameraAndBackground(t *testing.T) {
	onEachKernel(t, closedForms{
		"a lens blurs by its circle of confusion": func(s *stage) []probe {
			edgeThroughLens(s)
			s.Focus = 8 // the circle has a radius of ¼, and the edge cuts it halfway out
			return everywhere(grey(1.0/3 - math.Sqrt(3)/(4*math.Pi)))
		},
		"a lens focuses on what is in the middle": func(s *stage) []probe {
			edgeThroughLens(s)
			s.quad(g.Glow(0.5, 0.5, 0.5), g.Translate(0, 0, -0.5), g.Scale(0.01, 0.01, 1))
			return everywhere(grey(0.5))
		},
		"the near plane clips": func(s *stage) []probe {
			s.front()
			s.At("cameras", 0)["orthographic"].(g.Object)["znear"] = 2
			s.quad(g.Glow(9, 9, 9), g.Translate(0, 0, 3.1))
			s.quad(g.Glow(1, 1, 1), g.Translate(0, 0, 2.9))
			return everywhere(grey(1))
		},
		"a background hides the environment that lights the scene": func(s *stage) []probe {
			s.front()
			s.Environment, s.EnvironmentIntensity, s.Background = "1,1,1", 3, &[3]float64{0.1, 0.2, 0.3}
			s.quad(g.Matte(0.5, 0.5, 0.5), inQuarter(0))
			return byQuarter(grey(1.5), []float64{0.1, 0.2, 0.3, 1})
		},
		"a quarter turn takes the environment's +X to -Z": func(s *stage) []probe {
			s.Perspective(60)
			s.sky(256, 128, func(x, _ int) float32 { return float32(1 + x/64) })
			s.EnvironmentRotation, s.EnvironmentIntensity = 90, 2
			return byQuarter(grey(4), grey(6))
		},
		"clamping limits each sample": func(s *stage) []probe {
			s.Environment, s.Clamp = "8,8,8", 2
			return everywhere(grey(2))
		},
	}.run)
}
