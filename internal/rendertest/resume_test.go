package rendertest

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func TestFinishedCheckpointGoesOnToMoreSamples(t *testing.T) {
	for name, noise := range map[string]float64{"plain": 0, "adaptive": 0.1} {
		t.Run(name, func(t *testing.T) {
			onEachKernel(t, func(t *testing.T, device string) {
				s := newStage(t, device)
				s.front()
				s.quad(g.Glow(1, 1, 1).With(blended(0.7)), inQuarter(0))
				s.quad(g.Matte(0.2, 0.4, 0.6), inQuarter(3))
				s.Samples, s.Noise, s.Denoise, s.AOVs = 70, noise, true, append([]string{"error"}, allAOVs...)
				want := exrOf(t, s.render())

				s.Checkpoint = filepath.Join(s.folder, "checkpoint")
				for _, s.Samples = range []int{3, 16, 37} { // adaptive sampling reviews at 16
					s.render()
				}
				first := 1.0
				s.Samples, s.Progress = 70, func(done float64) { first = min(first, done) }
				if got := exrOf(t, s.render()); !bytes.Equal(got, want) || first < 0.5 {
					t.Errorf("the file differs from that of a straight render, or it began again at %v", first)
				}
			})
		})
	}
}

func TestCheckpointGoesOnToALowerNoiseThreshold(t *testing.T) {
	onEachKernel(t, func(t *testing.T, device string) {
		s := newStage(t, device)
		s.front()
		s.quad(g.Glow(1, 1, 1).With(blended(0.7)), inQuarter(0))
		s.Samples = 128
		want := s.render()

		var warnings []string
		s.Warn = func(message string) { warnings = append(warnings, message) }
		s.Checkpoint = filepath.Join(s.folder, "checkpoint")
		got := want
		var paths []uint64
		for _, s.Noise = range []float64{0.2, 0.08, 0} {
			got = s.render()
			paths = append(paths, got.Stats.Paths)
		}
		if paths[0] >= paths[1] || paths[1] >= paths[2] || !slices.Equal(got.Pix, want.Pix) {
			t.Errorf("the renders hold %v paths, or the last differs from a straight one", paths)
		}
		if len(warnings) != 2 || !strings.Contains(warnings[0], "begun with --noise 0.2") {
			t.Errorf("the warnings are %q", warnings)
		}
	})
}
