package rendertest

import (
	"math"
	"slices"
	"testing"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// animate adds an animation of one curve, and asks for the scene at a time.
func (s *stage) animate(target g.Object, interpolation string, times []float32, values any, at float64) {
	s.Add("animations", g.Object{
		"channels": []g.Object{{"sampler": 0, "target": target}},
		"samplers": []g.Object{{"input": s.Accessor(times), "output": s.Accessor(values), "interpolation": interpolation}},
	})
	s.Time = &at
}

func pointerTo(property string) g.Object {
	return g.Object{"path": "pointer"}.With(g.Extension("KHR_animation_pointer", g.Object{"pointer": property}))
}

// tile adds a glowing square of half-width ¼ as a mesh, with further fields of its primitive.
func (s *stage) tile(fields ...g.Object) g.Object {
	shape := g.Quad()
	for i := range shape.Positions {
		shape.Positions[i] = shape.Positions[i].Scale(0.25)
	}
	return g.Object{"mesh": s.Mesh(shape, s.Material(g.Glow(1, 1, 1)), fields...)}
}

// only checks that the tile is at one place and nowhere else.
func only(x, y float64) []probe { return append(everywhere(grey(1.0/16)), around(x, y, grey(1))) }

func (s *stage) shift(x, y float32) g.Object {
	return g.Object{"POSITION": s.Accessor(slices.Repeat([]vec.Vec3{{X: x, Y: y}}, 4))}
}

func TestAnimation(t *testing.T) {
	moving := func(s *stage) g.Object {
		s.front()
		return g.Object{"node": s.Node(s.tile()), "path": "translation"}
	}
	onEachDevice(t, closedForms{
		"a step holds the earlier key": func(s *stage) []probe {
			s.animate(moving(s), "STEP", []float32{0, 1, 2}, []vec.Vec3{{}, {X: 0.5}, {Y: 0.5}}, 1.9)
			return only(0.5, 0)
		},
		"of two keys at one time the later counts": func(s *stage) []probe {
			s.animate(moving(s), "LINEAR", []float32{0, 1, 1, 3}, []vec.Vec3{{}, {X: 9}, {Y: 1}, {}}, 2)
			return only(0, 0.5)
		},
		"a spline's tangents are scaled by its span": func(s *stage) []probe {
			s.animate(moving(s), "CUBICSPLINE", []float32{0, 2}, []vec.Vec3{{X: 9}, {}, {X: 2}, {Y: 2}, {}, {X: 9}}, 1)
			return only(0.5, -0.5)
		},
		"a rotation goes evenly, the short way": func(s *stage) []probe {
			s.front()
			arm := s.Node()
			s.Child(arm, s.tile(), g.Translate(0.5, 0, 0))
			sin, cos := math.Sincos(math.Pi / 3) // 120°, written with the opposite sign
			s.animate(g.Object{"node": arm, "path": "rotation"}, "LINEAR", []float32{0, 4}, []vec.Vec4{{W: 1}, {Z: -float32(sin), W: -float32(cos)}}, 3)
			return only(0, 0.5)
		},
		"a pointer animates a material": func(s *stage) []probe {
			s.front()
			s.quad(g.Glow(0, 0, 0))
			s.animate(pointerTo("/materials/0/emissiveFactor"), "LINEAR", []float32{0, 1}, []vec.Vec3{{}, {X: 1, Y: 0.5}}, 0.5)
			return everywhere([]float64{0.5, 0.25, 0})
		},
		"a pointer animates a light": func(s *stage) []probe {
			s.speck()
			s.Light("directional", 1, nil)
			s.animate(pointerTo("/extensions/KHR_lights_punctual/lights/0/intensity"), "LINEAR", []float32{0, 1}, []float32{0, 8}, 5)
			return onFloor(8)
		},
		"a pointer hides a node and all below it": func(s *stage) []probe {
			s.front()
			s.Child(s.Node(), s.tile())
			s.Node(s.tile(), g.Translate(0.5, 0.5, 0))
			s.animate(pointerTo("/nodes/1/extensions/KHR_node_visibility/visible"), "STEP", []float32{0, 1}, []uint8{1, 0}, 1)
			return only(0.5, 0.5)
		},
		"morph targets add up by a node's weights": func(s *stage) []probe {
			s.front()
			node := s.Node(s.tile(g.Object{"targets": []g.Object{s.shift(1, 0), s.shift(0, 2)}}))
			s.animate(g.Object{"node": node, "path": "weights"}, "LINEAR", []float32{0, 1}, []float32{0, 0, 1, -0.5}, 0.5)
			return only(0.5, -0.5)
		},
		"a skin blends two sets of joints after morphing, and ignores its node": func(s *stage) []probe {
			s.front()
			joints := []int{s.Node(g.Translate(0, 1, 0), g.Scale(-1, 1, 1)), s.Node(g.Translate(0, 0, 0), g.Scale(-1, 1, 1))}
			half := s.Accessor(slices.Repeat([]vec.Vec4{{Y: 0.25}}, 4))
			indices := func(joint uint8) int {
				return s.Accessor(slices.Repeat([]uint8{9, joint, 9, 9}, 4), g.Object{"type": "VEC4", "count": 4})
			}
			mesh := s.tile(g.Object{
				"targets":    []g.Object{s.shift(0.5, 0)},
				"attributes": g.Object{"JOINTS_0": indices(0), "WEIGHTS_0": half, "JOINTS_1": indices(1), "WEIGHTS_1": half},
			})
			s.Node(mesh, g.Translate(7, 7, 0), g.Object{"skin": s.Add("skins", g.Object{"joints": joints}), "weights": []float64{1}})
			return only(-0.5, 0.5)
		},
		"instancing applies before the node's transform": func(s *stage) []probe {
			s.front()
			copies := g.Object{"TRANSLATION": s.Accessor([]vec.Vec3{{X: 0.5}, {}}), "SCALE": s.Accessor([]vec.Vec3{{X: 1, Y: 1, Z: 1}, {}})}
			s.Node(s.tile(), g.Rotate(vec.V3(0, 0, 1), 90), g.Extension("EXT_mesh_gpu_instancing", g.Object{"attributes": copies}))
			return only(0, 0.5)
		},
		"a scene can be chosen by name": func(s *stage) []probe {
			s.front()
			s.Node(s.tile())
			s.Root = g.Object{"scenes": []g.Object{{"nodes": []int{0, 1}}, {"name": "other", "nodes": []int{0, s.Node(s.tile(), g.Translate(0.5, 0, 0))}}}}
			s.Scene = "other"
			return only(0.5, 0)
		},
	}.run)
}

func TestRendererGivesTheFramesOfSeparateRenders(t *testing.T) {
	onEachDevice(t, func(t *testing.T, device string) {
		s := newStage(t, device)
		s.Samples, s.Environment = 4, "studio"
		s.Place(g.Sphere(4), s.Material(g.Glow(1, 1, 1)), g.Translate(2, 0, 0))
		node := s.Node(s.tile(g.Object{"targets": []g.Object{s.shift(0, 1)}}))
		s.animate(g.Object{"node": node, "path": "weights"}, "LINEAR", []float32{0, 1}, []float32{0, 1}, 0)
		file := s.save()

		var renderer metatron.Renderer
		var previous *metatron.Image
		for _, at := range []float64{0, 0.5, 1, 0} {
			s.Time = new(at + 0.5) // a hint that is right twice, and then wrong
			renderer.Hint(file, s.Options)
			s.Time = &at
			got, err := renderer.Render(t.Context(), file, s.Options)
			if err != nil {
				t.Fatal(err)
			}
			want, err := metatron.Render(t.Context(), file, s.Options)
			if err != nil {
				t.Fatal(err)
			}
			if !slices.Equal(got.Pix, want.Pix) || previous != nil && slices.Equal(got.Pix, previous.Pix) {
				t.Errorf("the frame at %v s differs from a render of its own, or is that before it", at)
			}
			previous = got
		}
		s.quad(g.Glow(0, 9, 0))
		if got, err := renderer.Render(t.Context(), s.save(), s.Options); err != nil || slices.Equal(got.Pix, previous.Pix) {
			t.Errorf("a change to the file was missed: %v", err)
		}
		if err := renderer.Close(); err != nil {
			t.Error(err)
		}
	})
}

func TestTurntableHoldsTheSceneAtEveryAngle(t *testing.T) {
	s := newStage(t, "cpu")
	s.Width, s.Height, s.Samples, s.Transparent = 40, 40, 1, true
	s.Place(g.Cube(), s.Material(g.Glow(1, 1, 1)), g.Scale(5, 1, 0.5), g.Translate(30, 0, 0))
	var areas []float64
	for angle := 0.0; angle < 360; angle += 30 {
		s.Orbit = &angle
		img := s.render()
		all, inner := probe{half: 1}.mean(img)[3], probe{half: 0.9}.mean(img)[3]*0.81
		if areas = append(areas, all); math.Abs(all-inner) > 1e-9 || all == 0 {
			t.Errorf("at %v° the box covers %.3f of the image, and %.3f inside its margin", angle, all, inner)
		}
	}
	if slices.Max(areas) < 2*slices.Min(areas) {
		t.Errorf("the box does not turn: it covers %.3f", areas)
	}
}
