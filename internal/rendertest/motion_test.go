package rendertest

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// smear checks a tile that goes from x = -½ to ½ while the shutter is open. It covers the middle for half of the time.
func smear(s *stage) []probe {
	s.Shutter, s.Samples = 0.5, 1024
	return append(everywhere(grey(1.0/16)), probe{grey(0.5), 0, 0, 0.25, 0.01}, probe{grey(0.25), 0.5, 0, 0.25, 0.03})
}

func TestMotionBlur(t *testing.T) {
	across, times := []vec.Vec3{{X: -1}, {X: 1}}, []float32{0, 1}
	onEachDevice(t, closedForms{
		"a node": func(s *stage) []probe {
			s.front()
			s.animate(g.Object{"node": s.Node(s.tile()), "path": "translation"}, "LINEAR", times, across, 0.5)
			return smear(s)
		},
		"a morph": func(s *stage) []probe {
			s.front()
			tile := s.Node(s.tile(g.Object{"targets": []g.Object{s.shift(1, 0)}}))
			s.animate(g.Object{"node": tile, "path": "weights"}, "LINEAR", times, []float32{-1, 1}, 0.5)
			return smear(s)
		},
		"falling cloth": func(s *stage) []probe {
			// Its top edge is g·t²/2 below that of the view, and the mean of t² over the shutter is 0.2² + 0.2²/12.
			s.front()
			s.Place(g.Grid(4, 4), s.Material(g.Glow(1, 1, 1)), g.Name("sheet"), g.Translate(0, -1, 0), g.Scale(2, 2, 2))
			s.Cloth, s.Time, s.Shutter, s.Samples = []string{"sheet"}, new(0.2), 0.2, 64
			return []probe{{grey(1 - 9.81/4*0.04*13/12), 0, 0, 1, 0.003}}
		},
	}.run)

	t.Run("cpu only", func(t *testing.T) {
		closedForms{
			"a camera": func(s *stage) []probe {
				camera := s.Orthographic(1)
				s.Node(s.tile(), g.Translate(0, 0, -5))
				s.animate(g.Object{"node": camera, "path": "translation"}, "LINEAR", times, across, 0.5)
				return smear(s)
			},
			"a turn follows its arc and not its chord": func(s *stage) []probe {
				s.front()
				arm := s.Node()
				s.Child(arm, s.tile(), g.Translate(0.7, 0, 0))
				s.animate(g.Object{"node": arm, "path": "rotation"}, "LINEAR", []float32{0, 0.5, 1}, []vec.Vec4{{W: 1}, {Z: 1}, {W: -1}}, 0.5)
				s.Shutter, s.Samples = 1, 1024
				return append(everywhere(grey(1.0/16)), around(0, 0, grey(0)))
			},
			"a lamp that fades": func(s *stage) []probe {
				s.speck()
				s.Light("directional", 0, nil)
				s.animate(pointerTo("/extensions/KHR_lights_punctual/lights/0/intensity"), "LINEAR", []float32{0, 1, 2}, []float32{0, 4 * math.Pi, 0}, 1)
				s.Shutter = 2
				return everywhere(grey(1))
			},
			"a turntable": func(s *stage) []probe {
				// A one-sided lamp is seen for half of a whole turn.
				s.quad(g.Glow(1, 1, 1), g.Scale(1e3, 1e3, 1))
				s.LookFrom, s.LookAt, s.FOV = &[3]float64{0, 0, 1}, &[3]float64{}, 0.1
				s.Orbit, s.OrbitSpeed, s.Shutter = new(0.0), 360, 1
				return everywhere(grey(0.5))
			},
		}.run(t, "cpu")
	})
}

// streak is a bar one pixel wide that crosses all 256 columns of the image.
func streak(t *testing.T, device string) *stage {
	s := newStage(t, device)
	s.Width, s.Height, s.Samples, s.Shutter = 256, 32, 64, 1
	s.Orthographic(16, g.Translate(0, 0, 5))
	bar := s.Place(g.Quad(), s.Material(g.Glow(1, 1, 1)), g.Scale(0.5, 20, 1))
	s.animate(g.Object{"node": bar, "path": "translation"}, "LINEAR", []float32{0, 1}, []vec.Vec3{{X: -128}, {X: 128}}, 0.5)
	return s
}

func TestAFastObjectLeavesNoGhostCopies(t *testing.T) {
	s := streak(t, "cpu")
	s.Height, s.AOVs = 256, []string{"depth"}
	s.At("cameras", 0)["orthographic"] = g.Object{"xmag": 128, "ymag": 128, "znear": 0, "zfar": 10}
	s.At("nodes", 1)["scale"] = []float64{0.5, 200, 1}
	img := s.render()
	for x := 1; x < img.Width-1; x++ {
		var sum float64 // each pixel of the column expects 1/256
		for y := range img.Height {
			sum += float64(img.Pix[4*(y*img.Width+x)+1])
		}
		if even := math.Abs(sum-1) < 0.5; !even {
			t.Fatalf("column %d has %.2f times its share of the light", x, sum)
		}
	}
	if depths := img.Layers["depth.Z"][:img.Width]; min(depths[127], depths[128]) != 5 || min(slices.Min(depths[:127]), slices.Min(depths[129:])) < 1e9 {
		t.Error("the depth is not that of the middle of the shutter's time")
	}
}

func TestBlurredShardsAndCheckpointsGiveThePlainRender(t *testing.T) {
	onEachKernel(t, func(t *testing.T, device string) {
		s := streak(t, device)
		s.Samples, s.Height, s.Width = 6, 16, 128
		if device == "cpu" { // past a block of the schedule, and past reviews
			s.Samples, s.Noise = 70, 0.5
		}
		file, options := s.save(), s.Options
		want := exrOf(t, render(t, file, options))

		var files []string
		for i := range 2 {
			options.Shard = metatron.Shard{Index: i, Count: 2}
			files = append(files, filepath.Join(s.folder, fmt.Sprint(i)))
			if err := os.WriteFile(files[i], exrOf(t, render(t, file, options)), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if merged, err := metatron.Merge(t.Context(), files...); err != nil || !bytes.Equal(exrOf(t, merged), want) {
			t.Errorf("the merged file differs: %v", err)
		}

		options.Shard, options.Checkpoint, options.Samples = metatron.Shard{}, filepath.Join(s.folder, "checkpoint"), 5
		ctx, cancel := context.WithCancel(t.Context())
		options.Progress = func(done float64) {
			if done > 0.45 {
				cancel()
			}
		}
		if _, err := metatron.Render(ctx, file, options); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		options.Progress, options.Samples = nil, s.Samples
		if !bytes.Equal(exrOf(t, render(t, file, options)), want) {
			t.Error("the resumed file differs")
		}
	})
}

func TestTheNextFramesClothIsSimulatedAndRefittedWhileOneIsTraced(t *testing.T) {
	needVulkan(t)
	s := newStage(t, "vulkan")
	s.front()
	s.Place(g.Grid(4, 4), s.Material(g.Glow(1, 1, 1)), g.Extension("METATRON_cloth", g.Object{}))
	file, first, second := s.save(), s.Options, s.Options
	first.Time, second.Time = new(0.05), new(0.1)

	var renderer metatron.Renderer
	var during, after profile.Recorder
	renderer.Hint(file, second)
	_, firstErr := renderer.Render(profile.With(t.Context(), &during), file, first)
	img, err := renderer.Render(profile.With(t.Context(), &after), file, second)
	if err := cmp.Or(firstErr, err, renderer.Close()); err != nil {
		t.Fatal(err)
	}
	count := func(r *profile.Recorder, pass string) int {
		return len(slices.DeleteFunc(r.Spans(), func(s profile.Span) bool { return s.Track != "GPU async" || s.Name != pass }))
	}
	const ticks, submissions = 6, 4
	if count(&during, "simulate") != ticks*submissions || count(&during, "refit") != 1 || count(&after, "simulate")+count(&after, "refit") != 0 {
		t.Errorf("beside the first frame there were %d passes of simulation and %d refits, and then %d more passes",
			count(&during, "simulate"), count(&during, "refit"), count(&after, "simulate"))
	}
	if !slices.Equal(img.Pix, renderLit(t, file, second).Pix) {
		t.Error("the second frame differs from a render of its time alone")
	}
}
