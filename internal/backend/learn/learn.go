// Package learn makes a job's guide from a pilot render.
//
// The pilot is a small image of the same view, rendered twice with different seeds by the job's own device. It
// depends on the job alone, so threads, shards and interruptions cannot change what is learned. Its samples are
// not added to the image. The two halves are independent: their difference measures the noise, and what is
// fitted to one is tested on the other.
package learn

import (
	"context"
	"math"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/guide"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/sample"
)

const (
	// pilotSamples is the samples of each pixel in each half. Being several, they are stratified as the image's are.
	pilotSamples = 4
	// The pilot has half of the image's pixels, within these limits.
	fewestPixels, mostPixels = 1 << 14, 1 << 15
	// payback is how many times as many samples as the pilot has paths a job must have. A sample takes two paths on average.
	payback = 18
)

// pilotSize returns the pilot's width and height.
func pilotSize(width, height uint32) (w, h uint32) {
	pixels := float64(width) * float64(height)
	scale := math.Sqrt(min(max(pixels/2, fewestPixels), mostPixels) / pixels)
	side := func(exact float64) uint32 { return uint32(min(max(math.Round(exact), 1), mostPixels)) }
	return side(scale * float64(width)), side(scale * float64(height))
}

// Pays reports whether a job of the given size is long enough to learn.
func Pays(width, height uint32, samples int) bool {
	w, h := pilotSize(width, height)
	return float64(width)*float64(height)*float64(samples) >= payback*2*pilotSamples*float64(w*h)
}

// Bytes returns the most memory that [Guide] takes for an image of the given size.
func Bytes(width, height uint32) int {
	const fitBytes = 32 // for each path, in the tree and its cells
	w, h := pilotSize(width, height)
	pixels := 2 * int(w*h) // in both halves
	paths := pilotSamples * pixels
	return memory.Of[film.Pixel](pixels) + memory.Of[film.Guide](pixels) +
		memory.Of[film.Trail](paths) + memory.Of[record](film.TrailSteps*paths) + fitBytes*paths
}

// Guide renders the pilot of a job that has been prepared as the frame, and returns what it shows. With split,
// the samples of noisy pixels take several paths.
func Guide(ctx context.Context, frame backend.Frame, job *path.Job, split bool, threads int) (field guide.Field, err error) {
	defer profile.Begin(ctx, "learn")()
	if err := memory.Check("the pilot render", Bytes(job.Width, job.Height)); err != nil {
		return field, err
	}
	pilot := *job
	pilot.Width, pilot.Height = pilotSize(job.Width, job.Height)
	pilot.Tiles, pilot.Adaptive = film.NewTiles(pilot.Width, pilot.Height), film.Adaptive{}
	pilot.Filter.Scale(float32(pilot.Width) / float32(job.Width)) // a pilot's pixel sees as little as one of the image's

	var halves [2]film.Film
	for i := range halves {
		pilot.Seed = sample.Hash(pilot.Seed + 1)
		halves[i] = backend.NewFilm(&pilot)
		halves[i].Trails = res.NewBuf(res.NewPool(), memory.PreferHugePages(make([]film.Trail, pilot.Width*pilot.Height*pilotSamples)))
		task := backend.Task{Job: &pilot, Film: halves[i], Tiles: pilot.Tiles.Count, Samples: pilotSamples, Progress: func(float64) {}}
		if err := frame.Render(ctx, &task); err != nil {
			return field, err
		}
	}

	image := measure(&pilot, halves)
	if field, err = fit(ctx, image.records(halves), threads); err != nil || field.Empty() {
		return guide.Field{}, err
	}
	image.plan(job, split, &field)
	return field, nil
}
