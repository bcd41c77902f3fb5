package rendertest

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// learningSphere is the inside of a matte sphere of radius 1 and albedo ½, with a narrow spot light at its centre.
// The patch that it lights gives every other point the same irradiance: the reflected flux over the sphere's area.
func learningSphere(t *testing.T, device string) (s *stage, radiance float64) {
	const intensity, inner, outer = 1000, 0.15, 0.16
	s = newStage(t, device)
	s.Learning, s.MaxDepth, s.Samples = "on", 2, 64
	s.Place(g.Sphere(48).InsideOut(), s.Material(g.Matte(0.5, 0.5, 0.5)))
	s.Light("spot", intensity, g.Object{"spot": g.Object{"innerConeAngle": inner, "outerConeAngle": outer}}, g.LookAt(vec.Vec3{}, vec.V3(1, -1, 1)))
	s.Perspective(60)
	flux := intensity * 2 * math.Pi * (1 - math.Cos(inner) + (math.Cos(inner)-math.Cos(outer))/3)
	return s, 0.5 / math.Pi * (0.5 * flux / (4 * math.Pi))
}

func TestLearningFindsABrightPatch(t *testing.T) {
	onEachKernel(t, func(t *testing.T, device string) {
		s, radiance := learningSphere(t, device)
		img := s.render()
		probe{grey(radiance), 0, 0, 1, 0.04}.check(t, img)
		// One path in 170 finds the patch by chance, which would leave most pixels black.
		if darkest := slices.Min(img.Pix); float64(darkest) < 0.1*radiance {
			t.Errorf("a pixel is %v, where all should be %v", darkest, radiance)
		}
	})
}

func TestLearningKeepsTheBytes(t *testing.T) {
	s, _ := learningSphere(t, "cpu")
	s.AOVs, s.Threads = allAOVs, 2
	file := s.save()
	want := exrOf(t, renderLit(t, file, s.Options))

	t.Run("of shards on other threads", func(t *testing.T) {
		options, parts := s.Options, make([]string, 2)
		for i := range parts {
			options.Shard, options.Threads, parts[i] = metatron.Shard{Index: i, Count: 2}, 1+2*i, filepath.Join(t.TempDir(), strconv.Itoa(i))
			if err := os.WriteFile(parts[i], exrOf(t, render(t, file, options)), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if merged, err := metatron.Merge(t.Context(), parts...); err != nil || !bytes.Equal(exrOf(t, merged), want) {
			t.Errorf("the merged file differs: %v", err)
		}
	})
	t.Run("of a resumed checkpoint", func(t *testing.T) {
		options := s.Options
		ctx, cancel := context.WithCancel(t.Context())
		options.Checkpoint, options.Threads = filepath.Join(t.TempDir(), "checkpoint"), 1
		options.Progress = func(done float64) {
			if done > 0.15 {
				cancel()
			}
		}
		if _, err := metatron.Render(ctx, file, options); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		if options.Progress = nil; !bytes.Equal(exrOf(t, render(t, file, options)), want) {
			t.Error("the resumed file differs")
		}
	})
}

func TestATimeLimitRecordsTheLearningThatRepeatsIt(t *testing.T) {
	s, _ := learningSphere(t, "cpu")
	s.Width, s.Height, s.Learning, s.TimeLimit = 320, 240, "auto", time.Nanosecond
	limited := s.render()
	s.Samples, s.Learning, s.TimeLimit = limited.Stats.Samples, "on", 0
	if !bytes.Equal(exrOf(t, limited), exrOf(t, wantLit(t, s.render()))) {
		t.Errorf("it is not the learned render of %d samples", s.Samples)
	}
}

func TestACheckpointThatStartsToLearnGetsAWarning(t *testing.T) {
	s := newStage(t, "cpu")
	s.Width, s.Height, s.Samples, s.Environment = 128, 64, 1, "1,1,1"
	s.Checkpoint = filepath.Join(t.TempDir(), "checkpoint")
	s.front()
	s.quad(g.Matte(0.5, 0.5, 0.5), g.Scale(0.1, 0.1, 1))
	s.render()
	var warnings []string
	s.Samples, s.Warn = 512, func(message string) { warnings = append(warnings, message) }
	wantLit(t, s.render())
	if !slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, "--learning auto decides otherwise") }) {
		t.Errorf("the warnings are %q", warnings)
	}
}
