package rendertest

import (
	"math"
	"testing"

	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func glowingRoom(s *stage, albedo float64) {
	s.Perspective(70, g.Translate(0, 0.2, 0.3))
	walls := g.Matte(albedo, albedo, albedo).With(g.Object{"emissiveFactor": grey(1)})
	s.Place(g.Sphere(8).InsideOut(), s.Material(walls))
}

func blended(alpha float64) g.Object {
	return g.PBR(g.Object{"baseColorFactor": []float64{0, 0, 0, alpha}}).With(g.Object{"alphaMode": "BLEND"})
}

func TestTransport(t *testing.T) {
	black := g.Matte(0, 0, 0)
	onEachDevice(t, closedForms{
		"emitted colours come back as themselves": func(s *stage) []probe {
			s.front()
			colours := [][]float64{{0, 0, 1}, {1, 1, 0}, {0.7, 0.1, 0.3}, {900, 500, 200}}
			for i, c := range colours {
				s.quad(g.Glow(c[0], c[1], c[2]), inQuarter(i))
			}
			return byQuarter(colours...)
		},
		"a matte ball shows its albedo": func(s *stage) []probe {
			s.front()
			s.Environment = "1,1,1"
			s.Place(g.Sphere(48), s.Material(g.Matte(0.1, 0.7, 0.4)), g.Scale(1.5, 1.5, 1.5))
			return everywhere([]float64{0.1, 0.7, 0.4})
		},
		"a closed room sums every bounce": func(s *stage) []probe {
			glowingRoom(s, 0.75)
			return everywhere(grey(4))
		},
		"depth 0 shows only emitters": func(s *stage) []probe {
			glowingRoom(s, 0.75)
			s.MaxDepth = 0
			return everywhere(grey(1))
		},
		"depth counts scattering events": func(s *stage) []probe {
			glowingRoom(s, 0.5)
			s.MaxDepth = 3
			return everywhere(grey(1.875))
		},
		"alpha modes cover what is behind, and are no event": func(s *stage) []probe {
			s.front()
			s.MaxDepth = 0
			s.quad(g.Glow(1, 1, 1), g.Translate(0, 0, -1))
			for i, mode := range []g.Object{{}, {"alphaMode": "MASK"}, {"alphaMode": "MASK", "alphaCutoff": 0.3}, {"alphaMode": "OPAQUE"}} {
				s.quad(black.With(blended(0.3), mode), inQuarter(i))
			}
			return byQuarter(grey(0.7), grey(1), grey(0), grey(0))
		},
		"blended layers thin a shadow independently": func(s *stage) []probe {
			s.speck()
			s.Light("directional", 10, nil)
			veil := s.Mesh(g.Quad(), s.Material(black.With(blended(0.2))))
			for _, height := range []float64{1, 2, 3} {
				s.Node(g.Object{"mesh": veil}, g.Translate(0, 0, height))
			}
			return onFloor(10 * 0.8 * 0.8 * 0.8)
		},
		"the camera sees no back faces, and mirroring keeps the front": func(s *stage) []probe {
			s.front()
			s.quad(g.Glow(1, 1, 1), g.Translate(0, 0, -1))
			away := g.Rotate(yAxis, 180)
			s.quad(g.Glow(3, 3, 3), inQuarter(0), g.Scale(-0.5, 0.5, 1))
			s.quad(black, inQuarter(1), away)
			s.quad(g.Glow(2, 2, 2).With(g.Object{"doubleSided": true}), inQuarter(2), away)
			s.quad(black, inQuarter(3), g.Scale(0.5, 0.5, -1))
			return byQuarter(grey(3), grey(1), grey(2), grey(1))
		},
		"a back face still casts a shadow": func(s *stage) []probe {
			s.front()
			s.Light("directional", 2*math.Pi, nil)
			s.quad(g.Matte(0.5, 0.5, 0.5), g.Translate(0, 0, -1))
			s.quad(black, inQuarter(0), g.Rotate(yAxis, 180))
			return byQuarter(grey(0), grey(1))
		},
		"each primitive of a mesh keeps its own sides": func(s *stage) []probe {
			s.front()
			s.Light("directional", 2*math.Pi, nil)
			s.quad(g.Glow(1, 1, 1), g.Translate(0, 0, -2))
			shaded := g.Quad().InsideOut()
			for i := range shaded.Positions {
				shaded.Positions[i].Z = -0.1
			}
			twoSided := g.Matte(0.5, 0.5, 0.5).With(g.Object{"doubleSided": true, "emissiveFactor": grey(0.5)})
			primitives := []g.Object{s.Primitive(g.Quad().InsideOut(), s.Material(black)), s.Primitive(shaded, s.Material(twoSided))}
			s.Node(g.Object{"mesh": s.Add("meshes", g.Object{"primitives": primitives})}, inQuarter(0))
			return byQuarter(grey(0.5), grey(1)) // seen through the black back face, and in its shadow
		},
		"the camera sees through a back face to its twin": func(s *stage) []probe {
			s.front()
			s.quad(black, g.Rotate(yAxis, 180))
			s.quad(g.Glow(1, 1, 1))
			s.quad(black, g.Scale(1, 1, -1))
			return everywhere(grey(1))
		},
		"a transparent background is premultiplied and still lights": func(s *stage) []probe {
			s.front()
			s.Environment, s.Transparent, s.Samples = "2,2,2", true, 2048
			s.quad(g.Matte(0.25, 0.25, 0.25), inQuarter(0))
			s.quad(g.Glow(1, 1, 1).With(blended(0.5)), inQuarter(1))
			return byQuarter([]float64{0.5, 0.5, 0.5, 1}, []float64{0.5, 0.5, 0.5, 0.5}, []float64{0, 0, 0, 0})
		},
		"nothing shadows itself far from the origin": func(s *stage) []probe {
			s.Environment = "1,1,1"
			far := s.Node(g.Translate(-41000, 9000, 27000), g.Rotate(yAxis, 37))
			s.At("nodes", s.Child(far, g.Translate(0, 0, 5)))["camera"] = s.Add("cameras",
				g.Object{"type": "orthographic", "orthographic": g.Object{"xmag": 1, "ymag": 1, "znear": 0, "zfar": 100}})
			s.Child(far, g.Object{"mesh": s.Mesh(g.Quad(), s.Material(g.Matte(0.5, 0.5, 0.5)))}, g.Scale(3, 3, 3), g.Rotate(xAxis, 25))
			return everywhere(grey(0.5))
		},
		"no light leaks in a scene of micrometres": func(s *stage) []probe {
			const size = 1e-6
			s.Orthographic(size, g.Translate(0, 0, size))
			s.quad(g.Matte(0.5, 0.5, 0.5), g.Scale(9*size, 9*size, 1))
			s.quad(black, g.Translate(4*size, 0, 2*size), g.Scale(4*size, 4*size, 1))
			s.Light("directional", 2*math.Pi, nil)
			return byQuarter(grey(1), grey(0))
		},
		"a node that is scaled flat still shows": func(s *stage) []probe {
			s.front()
			s.Environment = "1,1,1"
			s.Place(g.Cube(), s.Material(g.Matte(0.5, 0.5, 0.5)), g.Scale(2, 2, 0), g.Rotate(yAxis, 20))
			s.Place(g.Cube(), s.Material(black), g.Scale(0, 0, 0))
			return everywhere(grey(0.5))
		},
		"an empty scene shows its sky": func(s *stage) []probe {
			s.Environment = "0.2,0.4,0.8"
			return everywhere([]float64{0.2, 0.4, 0.8})
		},
		"the field of view is vertical": func(s *stage) []probe {
			s.Width = 32
			s.Perspective(90, g.Translate(0, 0, 2))
			s.quad(g.Glow(1, 1, 1))
			return append(everywhere(grey(1.0/8)), around(0, 0, grey(1)))
		},
	}.run)
}
