package rendertest

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/metatron-render/metatron"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

var allAOVs = []string{"albedo", "normal", "depth", "id", "variance"}

func exrOf(t *testing.T, img *metatron.Image) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := img.WriteEXR(&file, metatron.EXROptions{}); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestAOVsDescribeTheFirstSurface(t *testing.T) {
	onEachKernel(t, func(t *testing.T, device string) {
		s := newStage(t, device)
		s.AOVs, s.Samples, s.MaxDepth = allAOVs, 64, 0
		s.Perspective(90, g.Translate(0, 0, 1))
		s.quad(g.Matte(0.2, 0.4, 0.6), g.Translate(-2, 2, -2), g.Scale(2, 2, 1))
		s.quad(g.Glow(2, 2, 2).With(blended(0.5)), inQuarter(3))
		img := s.render()
		for channel, want := range map[string][2]float32{
			"albedo.G": {0.4, 0}, "normal.Z": {1, 0}, "normal.X": {0, 0}, "depth.Z": {3, 1e10}, "id.X": {2, 0}, "variance.R": {0, 0},
		} {
			if got := [2]float32{img.Layers[channel][17], img.Layers[channel][30]}; math.Abs(float64(got[0]-want[0])) > 1e-5 || got[1] != want[1] {
				t.Errorf("%s is %v on the square and on the background, want %v", channel, got, want)
			}
		}
		// Half the samples are 2 and half are 0.
		if got := img.Layers["variance.G"][16*14+14]; math.Abs(float64(got)-1.0/63) > 1e-5 {
			t.Errorf("the variance is %v", got)
		}
		if s.AOVs = nil; !slices.Equal(img.Pix, s.render().Pix) {
			t.Error("AOVs change the colour")
		}
	})
}

func TestShardsMergeIntoThePlainRender(t *testing.T) {
	onEachKernel(t, func(t *testing.T, device string) {
		options, folder := small(device), t.TempDir()
		options.AOVs, options.Samples = allAOVs, 2
		want := exrOf(t, renderLit(t, showcase, options))
		var renderer metatron.Renderer
		var files []string
		for i := range 3 {
			options.Shard = metatron.Shard{Index: 2 - i, Count: 3}
			img, err := renderer.Render(t.Context(), showcase, options)
			if files = append(files, filepath.Join(folder, fmt.Sprint(i))); err == nil {
				err = os.WriteFile(files[i], exrOf(t, img), 0o666)
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		merged, err := metatron.Merge(t.Context(), files...)
		if err := cmp.Or(err, renderer.Close()); err != nil || !bytes.Equal(exrOf(t, merged), want) {
			t.Errorf("the merged file differs: %v", err)
		}
	})
}

func TestCancelledRenderResumesToTheSamePixels(t *testing.T) {
	onEachKernel(t, func(t *testing.T, device string) {
		options := small(device)
		options.AOVs = allAOVs
		want := exrOf(t, renderLit(t, showcase, options))
		options.Checkpoint = filepath.Join(t.TempDir(), "checkpoint")
		ctx, cancel := context.WithCancel(t.Context())
		options.Progress = func(done float64) {
			if done > 0.15 {
				cancel()
			}
		}
		if _, err := metatron.Render(ctx, showcase, options); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		first := 1.0
		options.Progress = func(done float64) { first = min(first, done) }
		if got := exrOf(t, renderLit(t, showcase, options)); !bytes.Equal(got, want) || first < 0.125 {
			t.Errorf("the resumed file differs, or it began again at %v", first)
		}
	})
}

// The files were written by release 0.1.0, and must keep opening.
func TestStoredCheckpointsAndShardsStillOpen(t *testing.T) {
	stored, err := os.ReadFile("../../testdata/formats/checkpoint-1")
	options := metatron.DefaultOptions()
	options.Width, options.Height, options.Samples, options.Environment, options.Device, options.AOVs = 9, 2, 4, "1,2,3", "cpu", allAOVs
	if options.Checkpoint = filepath.Join(t.TempDir(), "checkpoint"); err == nil {
		err = os.WriteFile(options.Checkpoint, stored, 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
	options.Progress = func(float64) { t.Error("the finished checkpoint was rendered again") }
	resumed := render(t, "../../testdata/formats/empty.gltf", options)
	merged, err := metatron.Merge(t.Context(), "../../testdata/formats/shard-1.0of2.exr", "../../testdata/formats/shard-1.1of2.exr")
	if err != nil || !slices.Equal(merged.Pix, resumed.Pix) || !maps.EqualFunc(merged.Layers, resumed.Layers, slices.Equal) {
		t.Fatalf("the shards differ from the checkpoint: %v", err)
	}
	probe{[]float64{1, 2, 3, 1}, 0, 0, 1, 0.01}.check(t, merged)
}

func TestTimeLimitStopsAtAWholePass(t *testing.T) {
	onEachKernel(t, func(t *testing.T, device string) {
		options, previews := small(device), 0
		options.Samples, options.TimeLimit, options.Preview = 1<<24, 300*time.Millisecond, func(*metatron.Image) { previews++ }
		limited := renderLit(t, showcase, options)
		options.Samples, options.TimeLimit, options.Preview = limited.Stats.Samples, 0, nil
		if !bytes.Equal(exrOf(t, limited), exrOf(t, renderLit(t, showcase, options))) || previews == 0 {
			t.Errorf("it is not the render of %d samples, or had no preview", options.Samples)
		}
	})
}
