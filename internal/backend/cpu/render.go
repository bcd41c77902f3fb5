package cpu

import (
	"context"
	"iter"
	"sync"
	"time"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/base/parallel"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/kernel/path"
)

const (
	// batch is how many samples a pixel takes between looks at the context.
	batch = 64
	// passTime is what a pass should take when someone is waiting between passes.
	passTime = 500 * time.Millisecond
)

// Render does a task.
func (f *Frame) Render(ctx context.Context, t *backend.Task) error {
	done, most := t.Begun()
	goal := t.Samples
	if t.Paced() {
		goal = min(max(done+1, most), t.Samples)
	}
	for goal > done {
		start := time.Now()
		if err := f.pass(ctx, t, done, goal); err != nil {
			return err
		}
		each := time.Since(start) / time.Duration(goal-done)
		if t.Adaptive() && t.Paced() {
			if fewest, _ := t.Begun(); fewest == t.Samples { // every pixel has converged
				break
			}
		}
		if goal < t.Samples && t.Watcher != nil && t.Watcher.Due() {
			if err := t.Watcher.Watch(); err != nil {
				return err
			}
		}
		step := min(max(passTime/max(each, 1), 1), 4*time.Duration(goal-done))
		done, goal = goal, min(goal+min(uint32(step), t.Affordable(each)), t.Samples)
	}
	return nil
}

// pass brings every tile from one number of samples to another.
func (f *Frame) pass(ctx context.Context, t *backend.Task, from, to uint32) error {
	var (
		mu       sync.Mutex
		finished = float64(from) * float64(t.Tiles) // in samples of a tile
	)
	return parallel.Workers(ctx, f.threads, int(t.Tiles), func(_ int, tiles iter.Seq[int]) error {
		defer profile.Begin(ctx, "trace")()
		w := f.takeWorker()
		defer f.keepWorker(w)
		for i := range tiles {
			tile := t.FirstTile + uint32(i)
			for done, step := from, uint32(0); done < to; done += step {
				if t.ReviewsAt(done) {
					path.ReviewTile(t.Job, t.Film, tile, done)
				}
				step = min(done+batch, t.NextStop(done), to) - done
				if t.Stopped(tile) {
					step = to - done
				}
				f.renderTile(ctx, w, t, tile, done+step)
				if err := ctx.Err(); err != nil {
					return err
				}
				mu.Lock()
				finished += float64(step)
				t.Progress(finished / (float64(t.Tiles) * float64(t.Samples)))
				mu.Unlock()
			}
		}
		return nil
	})
}
