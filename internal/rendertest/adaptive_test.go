package rendertest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/metatron-render/metatron"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// rareLight fills the left half of the view with a lamp of mean radiance 1 that one ray in 150 meets.
func rareLight(s *stage) {
	s.front()
	s.quad(g.Glow(150, 150, 150).With(g.Object{"alphaMode": "BLEND"}, g.PBR(g.Object{"baseColorFactor": []float64{0, 0, 0, 1.0 / 150}})),
		g.Translate(-1, 0, 0))
	s.Samples, s.Noise = 600, 0.02
}

func TestAdaptiveSamplingKeepsLightThatFewPathsFind(t *testing.T) {
	onEachKernel(t, func(t *testing.T, device string) {
		s := newStage(t, device)
		rareLight(s)
		s.Width, s.Height = 64, 64 // for 8,000 hits, and a standard error of about 1%
		img := s.render()
		probe{want: grey(1), x: -0.5, half: 0.5, tolerance: 0.03}.check(t, img)
		if most := uint64(64 * 32 * (600 + 16)); img.Stats.Paths > most {
			t.Errorf("%d paths, want at most %d: the empty half should stop at once", img.Stats.Paths, most)
		}
	})
}

func TestAdaptiveSamplingIsTheSameInShardsAndAfterInterruptions(t *testing.T) {
	onEachKernel(t, func(t *testing.T, device string) {
		s := newStage(t, device)
		rareLight(s)
		s.Width, s.Height, s.Noise = 28, 20, 0.4 // at which pixels stop at many different counts
		file := s.save()
		whole := render(t, file, s.Options)
		if paths := whole.Stats.Paths; paths < 28*20*32 || paths > 28*20*300 {
			t.Fatalf("%d paths: the pixels do not stop at different counts", paths)
		}

		var parts []string
		for i := range 3 {
			options := s.Options
			options.Shard = metatron.Shard{Index: i, Count: 3}
			parts = append(parts, filepath.Join(s.folder, fmt.Sprint(i, ".exr")))
			out, err := os.Create(parts[i])
			if err != nil {
				t.Fatal(err)
			}
			if err := errors.Join(render(t, file, options).WriteEXR(out, metatron.EXROptions{}), out.Close()); err != nil {
				t.Fatal(err)
			}
		}
		if merged, err := metatron.Merge(t.Context(), parts...); err != nil || !slices.Equal(merged.Pix, whole.Pix) {
			t.Errorf("the shards give other pixels, or %v", err)
		}

		s.Checkpoint = filepath.Join(s.folder, "checkpoint")
		for _, share := range []float64{0.02, 0.1, 0.3} {
			ctx, cancel := context.WithCancel(t.Context())
			options := s.Options
			options.Progress = func(done float64) {
				if done >= share {
					cancel()
				}
			}
			if _, err := metatron.Render(ctx, file, options); err != nil && !errors.Is(err, context.Canceled) {
				t.Fatal(err)
			}
			cancel()
		}
		if !slices.Equal(render(t, file, s.Options).Pix, whole.Pix) {
			t.Error("an interrupted render gives other pixels")
		}
	})
}

func TestAdaptiveSamplingSavesWorkAndIsReproducible(t *testing.T) {
	onEachKernel(t, func(t *testing.T, device string) {
		s := newStage(t, device)
		s.front()
		s.Samples, s.Noise, s.AOVs = 512, 0.05, []string{"variance"}
		s.quad(g.Glow(1, 1, 1).With(blended(0.7)), inQuarter(0))
		img := s.render()
		// The veil's pixels need 0.3/0.7/0.05² = 171 samples, and the others stop at 16.
		if veiled := (float64(img.Stats.Paths) - 192*16) / 64; veiled < 160 || veiled > 200 || slices.Max(img.Layers["variance.G"]) > 0.04*0.04 {
			t.Errorf("the noisy pixels took %.0f samples", veiled)
		}
		s.Threads, s.Preview = 3, func(*metatron.Image) {}
		if !slices.Equal(img.Pix, s.render().Pix) {
			t.Error("other passes give other pixels")
		}
	})
}
