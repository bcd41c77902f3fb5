package rendertest

import (
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// askew puts what follows under a node with an awkward transform, so that coinciding is up to rounding.
// It returns a function that places a shape there.
func (s *stage) askew() func(shape g.Shape, material g.Object, node ...g.Object) {
	root := s.Node(g.Translate(3.3, -1.7, 0.9), g.Rotate(vec.V3(1, 2, 3), 37))
	camera := s.Add("cameras", g.Object{"type": "perspective", "perspective": g.Object{"yfov": 0.05, "znear": 0.01}})
	s.Child(root, g.Object{"camera": camera}, g.Translate(0.1, 0.2, 5))
	return func(shape g.Shape, material g.Object, node ...g.Object) {
		s.Child(root, append(node, g.Object{"mesh": s.Mesh(shape, s.Material(material))})...)
	}
}

func TestNoCoincidentSurfaceIsLost(t *testing.T) {
	unlit := func(v float64) g.Object { return g.Matte(v, v, v).With(khr("unlit", g.Object{})) }
	label := func(first bool) func(s *stage) []probe {
		return func(s *stage) []probe {
			place, materials := s.askew(), []g.Object{g.Matte(0.8, 0.8, 0.8), g.Matte(0, 0, 0).With(blended(0.25), g.PBR(g.Object{"baseColorFactor": []float64{0.2, 0.2, 0.2, 0.25}}))}
			s.Environment = "1,1,1"
			if first {
				materials[0], materials[1] = materials[1], materials[0]
			}
			place(g.Quad(), materials[0])
			place(g.Quad(), materials[1])
			return everywhere(grey(0.25*0.2 + 0.75*0.8))
		}
	}
	onEachDevice(t, closedForms{
		"a label after its twin":  label(false),
		"a label before its twin": label(true),
		"a screen under a block of glass": func(s *stage) []probe {
			place := s.askew()
			place(g.Quad(), g.Glow(1, 1, 1), g.Scale(7, 7, 1))
			place(g.Cube(), solid(1.5, 1), g.Translate(0, 0, 0.3), g.Scale(2, 2, 0.3))
			return everywhere(throughSteps(1, 1.5, 1))
		},
		"a tinted cover on its screen": func(s *stage) []probe {
			place := s.askew()
			place(g.Quad(), sheet(0).With(g.Plastic(0.5, 0.5, 0.5, 0)), g.Scale(2, 2, 1))
			place(g.Quad(), g.Glow(1, 1, 1))
			return everywhere(grey(0.5 * 0.96))
		},
		"the side that faces a mirror": func(s *stage) []probe {
			place := s.askew()
			place(g.Quad(), g.Metal(1, 1, 1, 0))
			place(g.Quad(), unlit(0.1), g.Translate(0, 0, 6), g.Scale(5, 5, 1))
			place(g.Quad().InsideOut(), unlit(0.7), g.Translate(0, 0, 6), g.Scale(4, 4, 1))
			return everywhere(grey(0.7))
		},
		"a lamp with a back": func(s *stage) []probe {
			s.speck()
			s.quad(g.Matte(0, 0, 0), g.Translate(0, 0, 1))
			s.Place(g.Quad().InsideOut(), s.Material(g.Glow(1, 1, 1)), g.Translate(0, 0, 1))
			return onFloor(underSquare(1))
		},
	}.run)
}

func TestBackFacesStayCulledBehindClearGlass(t *testing.T) {
	onEachKernel(t, closedForms{"a slab": func(s *stage) []probe {
		s.backlit()
		s.Place(g.Quad().InsideOut(), s.Material(g.Matte(0, 0, 0)), g.Translate(0, 0, -2), g.Scale(9, 9, 1))
		s.slab(solid(1.5, 1), 0, 1)
		return everywhere(throughSteps(1, 1.5, 1))
	}}.run)
}

func TestSheetUnderWaterHasWatersIndexForShadowRays(t *testing.T) {
	onEachKernel(t, closedForms{"of the same index": func(s *stage) []probe {
		lit := s.dimSpeck()
		s.slab(solid(1.5, 1), -50, 50)
		s.quad(sheet(0), g.Translate(0, 0, 1))
		s.Light("point", 1000, nil, g.Translate(0, 0, 2))
		return lit(1000.0/4, 0.005)
	}}.run)
}

func TestScenesKeepTheirShapeAtAnyScale(t *testing.T) {
	edge := []probe{{want: grey(1), x: -0.25, half: 0.25}, {want: grey(0), x: 0.25, half: 0.25}}
	far := [3]float64{4.2e6, 1.1e6, -4.6e6} // on the Earth's surface
	shadow := func(s *stage, floor ...g.Object) []probe {
		s.Orthographic(0.002, g.Translate(0, 0, 0.0005))
		s.quad(g.Matte(0.5, 0.5, 0.5), floor...)
		s.quad(g.Matte(0, 0, 0), g.Translate(0.011, 0, 0.001), g.Scale(0.01, 0.01, 1))
		s.Light("directional", 10, nil, g.Rotate(yAxis, 45))
		lit := 0.5 / math.Pi * 10 * math.Sqrt(0.5)
		return []probe{around(-0.5, 0, grey(lit)), around(0.5, 0, grey(0))}
	}
	onEachDevice(t, closedForms{
		"a millimetre at Earth-centred coordinates": func(s *stage) []probe {
			s.Orthographic(0.001, g.Translate(far[0], far[1], far[2]+1))
			s.quad(g.Glow(1, 1, 1), g.Translate(far[0]-0.1, far[1], far[2]), g.Scale(0.1, 0.1, 1))
			return edge
		},
		"seen from a point given there": func(s *stage) []probe {
			s.LookFrom, s.LookAt, s.FOV = &[3]float64{far[0], far[1], far[2] + 1}, &far, 1
			s.quad(g.Glow(1, 1, 1), g.Translate(far[0]-0.1, far[1], far[2]), g.Scale(0.1, 0.1, 1))
			return edge
		},
		"a shadow on vertices that are far from their origin": func(s *stage) []probe {
			moved := func(half, x, z float32) g.Shape {
				shape := g.Quad()
				for i, p := range shape.Positions {
					shape.Positions[i] = p.Scale(half).Add(vec.V3(1e5+x, 0, z))
				}
				return shape
			}
			s.Orthographic(0.25, g.Translate(1e5, 0, 0.005))
			s.Place(moved(8, 0, 0), s.Material(g.Matte(0.5, 0.5, 0.5)))
			s.Place(moved(1, 1, 0.01), s.Material(g.Matte(0, 0, 0)))
			s.Light("directional", 10, nil)
			return []probe{around(-0.5, 0, grey(5/math.Pi)), around(0.5, 0, grey(0))}
		},
		"a shadow on a floor of 100 km": func(s *stage) []probe { return shadow(s, g.Scale(5e4, 5e4, 1)) },
		"and far from its middle": func(s *stage) []probe {
			return shadow(s, g.Scale(5e4, 5e4, 1), g.Translate(3e4, -1e4, 0), g.Rotate(vec.V3(0, 0, 1), 20))
		},
	}.run)
}
