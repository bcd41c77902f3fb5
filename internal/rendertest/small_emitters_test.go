package rendertest

import (
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// The small ones are far too small for scattered rays to find in so few samples. The floor has the albedo ½.
func TestPointsLinesAndGlowingGridsLightAFloor(t *testing.T) {
	const radiance = 1e4
	lamp := g.Glow(1, 1, 1).With(khr("emissive_strength", g.Object{"emissiveStrength": radiance}))
	lit := func(value, tolerance float64) []probe { return []probe{{grey(value), 0, 0, 1, tolerance}} }
	// Platinum freezes at 2042 K, where by the old candela a blackbody has 600,000 cd/m².
	soot := func(s *stage, absorption, luminance float64) g.Object {
		s.ColorSpace, s.MaxDepth = "xyz", 1
		return fog(grey(absorption), grey(0), s.constant("density"), s.constant("temperature"), g.Object{"kelvinScale": 1.021, "emissionScale": luminance / 6e5})
	}
	glowing := func(y float64) []probe {
		return []probe{{[]float64{y * 0.522 / 0.414, y, y * 0.064 / 0.414}, 0, 0, 1, 0.025}}
	}
	onEachKernel(t, closedForms{
		"a point, by the inverse square": func(s *stage) []probe {
			s.speck()
			s.PointRadius = 0.01
			s.wire(points, lamp, through(vec.V3(0, 0, 0.5)), g.Scale(2, 2, 2))
			return lit(0.5*radiance*0.01*0.01, 0.01)
		},
		"a long line, by the inverse distance": func(s *stage) []probe {
			s.speck()
			s.LineRadius = 0.0001
			s.wire(lineStrip, lamp, through(vec.V3(-40, 0, 1), vec.V3(0.3, 0, 1), vec.V3(40, 0, 1)))
			return lit(0.5*radiance*0.0001, 0.01)
		},
		"a repeated point counts once": func(s *stage) []probe {
			s.speck()
			s.PointRadius = 0.4
			s.wire(points, g.Glow(1, 1, 1), through(vec.V3(0, 0, 1), vec.V3(0, 0, 1)))
			return lit(0.5*0.4*0.4, 0.02)
		},
		"thin soot, by its volume within the mesh": func(s *stage) []probe {
			s.speck()
			half := g.Cube()
			for i := range half.Positions {
				half.Positions[i].X /= 2
			}
			s.Place(half, s.Material(soot(s, 0.01, 1e7)), g.Scale(0.01, 0.01, 0.02), g.Translate(0, 0, 1))
			return glowing(0.5 / math.Pi * 0.01 * 1e7 * (0.01 * 0.02 * 0.04))
		},
		"thick soot all around, as a blackbody": func(s *stage) []probe {
			s.speck()
			s.Place(g.Cube(), s.Material(soot(s, 4, 1)), g.Scale(30, 30, 1.5), g.Translate(0, 0, 2.5))
			return glowing(0.5)
		},
	}.run)
}
