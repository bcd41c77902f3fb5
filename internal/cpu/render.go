package cpu

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/task"
)

const (
	// batch is how many samples a pixel takes between looks at the context.
	batch = 64
	// passTime is what a pass should take when someone is waiting between passes.
	passTime = 500 * time.Millisecond
)

// Render does a task.
func (r *Renderer) Render(ctx context.Context, t *task.Task) error {
	done, most := t.Begun()
	goal := t.Samples
	if t.Paced() {
		goal = min(max(done+1, most), t.Samples)
	}
	for goal > done {
		start := time.Now()
		if err := r.pass(ctx, t, done, goal); err != nil {
			return err
		}
		each := time.Since(start) / time.Duration(goal-done)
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
func (r *Renderer) pass(ctx context.Context, t *task.Task, from, to uint32) error {
	var (
		next     atomic.Uint32
		mu       sync.Mutex
		finished = float64(from) * float64(t.Tiles) // in samples of a tile
		workers  errgroup.Group
	)
	for range min(r.threads, int(t.Tiles)) {
		workers.Go(func() error {
			query := r.NewQuery()
			for tile := next.Add(1) - 1; tile < t.Tiles; tile = next.Add(1) - 1 {
				for done := from; done < to; done += batch {
					step := min(batch, to-done)
					for pixel := range uint32(film.TileSide * film.TileSide) {
						if err := ctx.Err(); err != nil {
							return err
						}
						path.RenderPixel(t.Job, query, t.Film, t.FirstTile+tile, pixel, done+step)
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
	return workers.Wait()
}
