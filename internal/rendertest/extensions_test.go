package rendertest

import (
	"math"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func TestGeometryExtensions(t *testing.T) {
	const triangleStrip, triangleFan = 5, 6
	// restarted draws two bars, left and right, as one group. The fallback has only the left one.
	restarted := func(mode int, all, left any, area float64) func(s *stage) []probe {
		return func(s *stage) []probe {
			s.front()
			s.LineRadius = 0.125
			var corners []vec.Vec3
			for _, x := range []float32{-0.75, 0.25} {
				corners = append(corners, vec.V3(x, -0.5, 0), vec.V3(x+0.5, -0.5, 0), vec.V3(x+0.5, 0.5, 0), vec.V3(x, 0.5, 0))
			}
			fallback := s.Primitive(through(corners...), s.Material(g.Glow(1, 1, 1))).With(g.Object{"mode": mode, "indices": s.Accessor(left)})
			groups := g.Object{"primitiveGroups": []g.Object{{"primitives": []int{0, 1}, "indices": s.Accessor(all)}}}
			s.Node(g.Object{"mesh": s.Add("meshes", g.Object{"primitives": []g.Object{fallback, fallback}}, g.Extension("EXT_mesh_primitive_restart", groups))})
			s.Strict = true
			return append(everywhere(grey(area/4)), probe{grey(0), 0, 0, 0.125, 0})
		}
	}
	closedForms{
		"a strip restarts with its first winding": restarted(triangleStrip, []uint8{0, 1, 3, 2, 255, 4, 5, 7, 6}, []uint8{0, 1, 3, 2}, 1),
		"a fan restarts":          restarted(triangleFan, []uint16{0, 1, 2, 3, 65535, 65535, 4, 5, 6, 7}, []uint16{0, 1, 2, 3}, 1),
		"a line strip restarts":   restarted(lineStrip, []uint32{0, 3, math.MaxUint32, 5, 6}, []uint32{0, 3}, 2*(0.25+math.Pi/64)),
		"each loop closes itself": restarted(lineLoop, []uint8{0, 1, 2, 3, 255, 4, 5, 6, 7}, []uint8{0, 1, 2, 3}, 2*(0.75+(math.Pi-4)/64)),
		"a centre moves the scene without loss": func(s *stage) []probe {
			s.Root = g.Extension("CESIUM_RTC", g.Object{"center": []float64{4e6 + 0.125, 3e6, 5e6}})
			s.Root["extensionsRequired"] = []string{"CESIUM_RTC"}
			s.Node(s.tile(), g.Translate(0.375, 0.5, 0))
			s.LookFrom, s.LookAt, s.FOV = &[3]float64{4e6, 3e6, 5e6 + 1}, &[3]float64{4e6, 3e6, 5e6}, 90
			return only(0.5, 0.5)
		},
		"only the highest level of detail shows": func(s *stage) []probe {
			s.front()
			lower := []int{s.Node(s.tile()), s.Add("nodes", s.tile())}
			s.Node(s.tile(), g.Translate(0.5, 0, 0), g.Extension("MSFT_lod", g.Object{"ids": lower}))
			s.Strict = true
			return only(0.5, 0)
		},
		"a scene of a lower level shows that": func(s *stage) []probe {
			s.front()
			s.Add("nodes", s.tile(), g.Translate(0.5, 0, 0), g.Extension("MSFT_lod", g.Object{"ids": []int{s.Node(s.tile())}}))
			return only(0, 0)
		},
	}.run(t, "cpu")
}

func TestNarrowImageCropsACameraWithAWarningOrFitsIt(t *testing.T) {
	for name, test := range map[string]struct {
		height int
		fit    bool
		want   []string
		area   float64 // of the image that the camera's own frame covers
	}{
		"cropped":            {16, false, []string{"the image shows only 50% of the camera's width; --fit-camera shows all of it"}, 1},
		"fitted":             {16, true, nil, 0.5},
		"at its own aspect":  {0, false, nil, 1},
		"wider than its own": {4, true, nil, 0.5},
	} {
		for _, lens := range []g.Object{
			{"type": "perspective", "perspective": g.Object{"yfov": math.Pi / 2, "aspectRatio": 2, "znear": 0.1}},
			{"type": "orthographic", "orthographic": g.Object{"xmag": 2, "ymag": 1, "znear": 0, "zfar": 9}},
		} {
			t.Run(name, func(t *testing.T) {
				s := newStage(t, "cpu")
				s.Node(g.Object{"camera": s.Add("cameras", lens)}, g.Translate(0, 0, 1))
				s.quad(g.Glow(1, 1, 1), g.Scale(2, 1, 1))
				var got []string
				s.Warn = func(message string) { got = append(got, message[len(s.save())+2:]) }
				s.Height, s.FitCamera, s.Strict, s.Samples = test.height, test.fit, true, 32
				everywhere(grey(test.area))[0].check(t, s.render())
				if !slices.Equal(got, test.want) {
					t.Errorf("the warnings are %q", got)
				}
			})
		}
	}
}
