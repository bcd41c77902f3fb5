package photo

import (
	"context"
	"time"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/film"
)

// Most of a photo is open ground with a faint shadow, which would take most of the time at the 16 samples that
// adaptive sampling needs. Under a soft light that shadow has no detail. So its tiles stop after a few samples,
// and [SmoothShadow] averages them over a wide area.

// earlyStops are the sample counts at which a tile of open ground stops, if its shadow is fainter than this.
var earlyStops = []struct {
	samples uint32
	faint   float32
}{{2, 0.035}, {4, 0.07}, {8, smoothBelow}}

// cellSamples is the fewest samples that a cell of [SmoothShadow] must get.
const cellSamples = 128

// RenderSparsely does a task of a transparent image with guides, and stops the tiles of open ground early. A decision
// depends only on the tile's own first samples, so threads, shards and interruptions cannot change it.
func RenderSparsely(ctx context.Context, frame backend.Frame, t *backend.Task) error {
	side := uint32(cellSide(int(t.Job.Width), int(t.Job.Height)))
	for _, stop := range earlyStops {
		if stop.samples >= t.Samples || side*side*stop.samples < cellSamples {
			continue
		}
		start := *t
		start.Samples = stop.samples
		start.Progress = func(done float64) { t.Progress(done * float64(stop.samples) / float64(t.Samples)) }
		if fewest, _ := start.Begun(); fewest < start.Samples {
			if err := frame.Render(ctx, &start); err != nil {
				return err
			}
			if fewest, _ = start.Begun(); fewest < start.Samples || !t.Deadline.IsZero() && time.Now().After(t.Deadline) {
				return nil // the time is up
			}
		}
		for tile := range t.Tiles {
			stopIfFaint(t, t.FirstTile+tile, stop.samples, stop.faint)
		}
	}
	return frame.Render(ctx, t)
}

// stopIfFaint stops a tile if it has just so many samples, all of them on the ground, and its shadow is faint.
func stopIfFaint(t *backend.Task, tile, samples uint32, faint float32) {
	var shadow vec.Vec3
	var count float32
	open := true
	backend.EachPixel(t.Job.Tiles, tile, t.Job.Width, t.Job.Height, func(i uint32) {
		open = open && t.Film.Pixels.At(i).Samples == samples && showsOnlyGround(t.Film, i)
		shadow, count = shadow.Add(vec.Splat3(1).Sub(t.Film.Guides.At(i).Transmittance)), count+1
	})
	if open && strength(shadow) < faint*count {
		backend.EachPixel(t.Job.Tiles, tile, t.Job.Width, t.Job.Height, func(i uint32) { t.Film.Pixels.At(i).Stopped = 1 })
	}
}

// showsOnlyGround reports whether every sample of a pixel has seen the ground or the background.
func showsOnlyGround(f film.Film, i uint32) bool {
	pixel := f.Pixels.At(i)
	return pixel.Samples > 0 && pixel.Mean.XYZ() == vec.Vec3{} && f.Guides.At(i).Normal == vec.Vec3{}
}

// strength returns the size of a shadow, which is 1 - transmittance, and negative where the scene adds light.
func strength(shadow vec.Vec3) float32 { return max(shadow.Greatest(), shadow.Neg().Greatest()) }
