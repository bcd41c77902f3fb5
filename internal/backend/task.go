package backend

import (
	"time"
	"unsafe"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Task is what a back end is asked to do: bring the tiles of an image, or of one shard, up to a number of
// samples.
type Task struct {
	Job *path.Job
	// Film holds the samples so far, and receives the rest. However the work ends, each of its pixels
	// is whole, so that the work can go on from there.
	Film             film.Film
	FirstTile, Tiles uint32
	Samples          uint32

	// Progress hears often of the share that is done, from one goroutine at a time.
	Progress func(done float64)
	// Deadline, unless it is zero, is when the last pass over the tiles should end. There is always one.
	Deadline time.Time
	// Watcher, if not nil, is shown the film between passes.
	Watcher Watcher
}

// Watcher looks at a film in progress.
type Watcher interface {
	// Due reports whether it wants to.
	Due() bool
	// Watch is called while the task's film is up to date and at rest. An error ends the task.
	Watch() error
}

// NewFilm returns an empty film for a job.
func NewFilm(job *path.Job) film.Film {
	pool, size := res.NewPool(), job.Width*job.Height
	f := film.Film{Pixels: res.NewBuf(pool, memory.PreferHugePages(make([]film.Pixel, size)))}
	if job.Features.Has(feature.Guides) {
		f.Guides = res.NewBuf(pool, memory.PreferHugePages(make([]film.Guide, size)))
	}
	return f
}

// Paced reports whether the work must be cut into short passes over all the tiles.
func (t *Task) Paced() bool { return t.Watcher != nil || !t.Deadline.IsZero() }

// Begun returns the fewest and the most samples that the task's pixels have. Those that have
// converged are not among the fewest.
func (t *Task) Begun() (fewest, most uint32) {
	fewest = t.Samples
	for tile := range t.Tiles {
		EachPixel(t.Job.Tiles, t.FirstTile+tile, t.Job.Width, t.Job.Height, func(i uint32) {
			samples := t.Film.Pixels.At(i).Samples
			if most = max(most, samples); path.Wants(t.Film, i, t.Samples) {
				fewest = min(fewest, samples)
			}
		})
	}
	return fewest, most
}

// EachPixel visits the index of each pixel of a tile.
func EachPixel(tiles film.Tiles, tile, width, height uint32, visit func(i uint32)) {
	left, top := tiles.Corner(tile)
	for y := top; y < min(top+film.TileSide, height); y++ {
		for x := left; x < min(left+film.TileSide, width); x++ {
			visit(y*width + x)
		}
	}
}

// Affordable returns how many more samples fit before the deadline, if each takes so long.
func (t *Task) Affordable(each time.Duration) uint32 {
	if t.Deadline.IsZero() {
		return t.Samples
	}
	return uint32(min(max(time.Until(t.Deadline)/max(each, 1), 0), time.Duration(t.Samples)))
}

// Adaptive reports whether pixels may stop early.
func (t *Task) Adaptive() bool { return t.Job.Adaptive.Threshold > 0 }

// ReviewsAt reports whether tiles must be reviewed when they have so many samples, before they take more.
func (t *Task) ReviewsAt(samples uint32) bool { return t.Adaptive() && film.IsReview(samples) }

// NextStop returns the most samples that a tile may go on to from so many, without a review.
func (t *Task) NextStop(samples uint32) uint32 {
	if !t.Adaptive() {
		return t.Samples
	}
	return min(film.NextReview(samples), t.Samples)
}

// Stopped reports whether adaptive sampling has finished with all of a tile.
func (t *Task) Stopped(tile uint32) bool {
	stopped := t.Adaptive()
	if stopped {
		EachPixel(t.Job.Tiles, tile, t.Job.Width, t.Job.Height, func(i uint32) {
			stopped = stopped && t.Film.Pixels.At(i).Stopped != 0
		})
	}
	return stopped
}

// FilmSize returns the size of a job's film, in bytes.
func FilmSize(job *path.Job) uint64 {
	each := unsafe.Sizeof(film.Pixel{})
	if job.Features.Has(feature.Guides) {
		each += unsafe.Sizeof(film.Guide{})
	}
	return uint64(each) * uint64(job.Width) * uint64(job.Height)
}
