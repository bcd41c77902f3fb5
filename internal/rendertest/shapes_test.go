package rendertest

import (
	"math"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// The primitive modes of glTF.
const (
	points = iota
	lines
	lineLoop
	lineStrip
)

func (s *stage) wire(mode int, material g.Object, shape g.Shape, node ...g.Object) {
	s.Node(g.Object{"mesh": s.Mesh(shape, s.Material(material), g.Object{"mode": mode})}.With(node...))
}

func through(positions ...vec.Vec3) g.Shape { return g.Shape{Positions: positions} }

func TestPointsAndLines(t *testing.T) {
	white := g.Glow(1, 1, 1)
	square := through(vec.V3(-0.5, -0.5, 0), vec.V3(0.5, -0.5, 0), vec.V3(0.5, 0.5, 0), vec.V3(-0.5, 0.5, 0))
	// Each side adds a band, and each corner takes back a square and three quarters of a disc's place.
	covers := func(mode int, sides, ends, corners float64) func(s *stage) []probe {
		return func(s *stage) []probe {
			const r = 0.125
			s.front()
			s.PointRadius, s.LineRadius = r, r
			s.wire(mode, white, square)
			return []probe{{grey(sides*2*r/4 + (ends*math.Pi/2+corners*(math.Pi/4-1))*r*r/4), 0, 0, 1, 0.01}}
		}
	}
	onEachDevice(t, closedForms{
		"points are spheres":   covers(points, 0, 8, 0),
		"lines are capsules":   covers(lines, 2, 4, 0),
		"a strip joins them":   covers(lineStrip, 3, 2, 2),
		"a loop closes itself": covers(lineLoop, 4, 0, 4),
		"the radius is in world units under any scale": func(s *stage) []probe {
			s.front()
			s.PointRadius, s.Samples = 0.25, 512
			for i, scale := range []g.Object{g.Scale(9, 9, 9), g.Scale(0.1, 5, -2)} {
				s.wire(points, white, through(vec.Vec3{}), inQuarter(i), scale)
			}
			return byQuarter(grey(math.Pi/4), grey(math.Pi/4))
		},
		"a capsule seen end on is a disc": func(s *stage) []probe {
			s.front()
			s.LineRadius = 0.5
			s.wire(lines, white, through(vec.V3(0, 0, -3), vec.V3(0, 0, 2)))
			return everywhere(grey(math.Pi / 16))
		},
		"colour runs along a line, which does not shadow itself": func(s *stage) []probe {
			s.front()
			s.LineRadius, s.Environment, s.LitPoints = 1.5, "1,1,1", true
			s.wire(lines, g.Matte(1, 1, 1), through(vec.V3(-2, 0, 0), vec.V3(2, 0, 0)).WithColors(vec.V4(0, 0, 0, 1), vec.V4(1, 1, 1, 1)))
			return byQuarter(grey(0.375), grey(0.625))
		},
		"a glowing point lights the floor as a sphere does": func(s *stage) []probe {
			s.speck()
			s.PointRadius, s.Samples = 1, 1024
			s.wire(points, white, through(vec.V3(0, 0, 2)))
			return onFloor(math.Pi / 4)
		},
		"a point casts a shadow": func(s *stage) []probe {
			s.speck()
			s.Light("directional", 1, nil)
			s.wire(points, g.Matte(0, 0, 0), through(vec.V3(0, 0, 2)))
			return onFloor(0)
		},
		"a point of glass absorbs along its diameter": func(s *stage) []probe {
			s.backlit()
			s.At("cameras", 0)["orthographic"].(g.Object)["ymag"] = 0.01
			s.PointRadius = 1
			s.wire(points, solid(1, 0.5), through(vec.Vec3{}))
			return everywhere(grey(0.25))
		},
	}.run)
}

func TestVertexTakes24Bytes(t *testing.T) {
	size := func(shape g.Shape) uint64 {
		s := newStage(t, "cpu")
		s.Samples = 1
		shape.Tangents = slices.Repeat([]vec.Vec4{{X: 1, W: 1}}, len(shape.Positions))
		s.Place(shape, s.Material(g.Object{"normalTexture": s.Texture(texels(1, tiltedTexel))}))
		return s.render().Stats.Memory.Scene - uint64(24*len(shape.Positions)+2*len(shape.Indices))
	}
	if small, large := size(g.Sphere(4)), size(g.Sphere(64)); small != large {
		t.Errorf("beside 24 bytes a vertex and 2 an index, %d bytes grow to %d", small, large)
	}
}
