package rendertest

import (
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// withNormals returns a shape whose normals come from its positions.
func withNormals(shape g.Shape, normal func(p vec.Vec3) vec.Vec3) g.Shape {
	shape.Normals = nil
	for _, p := range shape.Positions {
		shape.Normals = append(shape.Normals, normal(p).Normalize())
	}
	return shape
}

func tilted(normal vec.Vec3) g.Shape {
	return withNormals(g.Quad(), func(vec.Vec3) vec.Vec3 { return normal })
}

func TestLightFollowsTheInterpolatedNormal(t *testing.T) {
	matte := g.Matte(0.5, 0.5, 0.5)
	grass := func(s *stage, normal vec.Vec3, node ...g.Object) []probe {
		s.front()
		s.Place(tilted(normal), s.Material(matte, g.Object{"doubleSided": true}), node...)
		s.Light("directional", 10, nil, g.Rotate(xAxis, -120)) // from above and behind
		return onFloor(10 * math.Cos(math.Pi/6))
	}
	onEachKernel(t, closedForms{
		"to a ball's terminator": func(s *stage) []probe {
			// The camera sees the edge from +Z to 45° along the equator, at x = 0.6. The sun is 10° below its facets.
			s.Orthographic(0.002, g.Translate(0.6, 0, 5))
			s.Place(g.Sphere(4), s.Material(matte))
			s.Light("directional", 10, nil, g.Rotate(yAxis, 122.5))
			along := 0.6 / math.Sqrt(0.5)
			azimuth := math.Atan2(0.6, 1-along+0.6)
			return []probe{{want: onFloor(10 * math.Cos(122.5*math.Pi/180-azimuth))[0].want, half: 1, tolerance: 0.02}}
		},
		"on grass":                 func(s *stage) []probe { return grass(s, yAxis) },
		"on grass that leans back": func(s *stage) []probe { return grass(s, vec.V3(0, 1, -1e-3)) },
		"on the back of grass":     func(s *stage) []probe { return grass(s, yAxis, g.Rotate(yAxis, 180)) },
		"but not through a wall": func(s *stage) []probe {
			s.front()
			s.Place(tilted(vec.V3(0, 1, 1)), s.Material(matte))
			s.Light("directional", 10, nil, g.Rotate(xAxis, -100))
			return onFloor(0)
		},
		"nor through a case around a smoothed cube": func(s *stage) []probe {
			s.Orthographic(0.9, g.Translate(0, 0, 1.01))
			s.Place(withNormals(g.Cube(), func(p vec.Vec3) vec.Vec3 { return p }), s.Material(matte))
			s.Place(g.Cube().InsideOut(), s.Material(matte), g.Scale(1.02, 1.02, 1.02))
			s.Light("directional", 100, nil, g.Rotate(yAxis, 92))
			return onFloor(0)
		},
	}.run)
}

func TestShadingNormalsPayTheAlbedoOnce(t *testing.T) {
	under := func(sampledSky bool, shape g.Shape) func(*stage) []probe {
		return func(s *stage) []probe {
			s.Orthographic(0.5, g.Translate(0, 0, 5))
			s.Environment = "1,1,1"
			if sampledSky {
				s.sky(8, 4, func(int, int) float32 { return 1 })
			}
			s.Place(shape, s.Material(g.Matte(0.5, 0.5, 0.5)))
			return everywhere(grey(0.5))
		}
	}
	onEachKernel(t, closedForms{
		"tilted":                   under(false, tilted(vec.V3(1, 0, 1))),
		"tilted, under a map":      under(true, tilted(vec.V3(1, 0, 1))),
		"a card, under a map":      under(true, tilted(yAxis)),
		"a coarse ball, under one": under(true, g.Sphere(3)),
	}.run)
}
