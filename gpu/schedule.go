package gpu

import (
	"time"

	"github.com/metatron-render/metatron/internal/task"
)

const (
	// dispatchTime is what a dispatch should take: far below any watchdog, which allows seconds, and
	// far above the cost of submitting it.
	dispatchTime = 100 * time.Millisecond
	// firstBudget is small enough for the slowest device, in samples of a tile.
	firstBudget = 16
	// maxGrowth guards against a dispatch that happened to be cheap.
	maxGrowth = 4
)

// schedule cuts a render into dispatches, by the measured speed of those before. It goes over the
// image in passes. A pass adds one sample and takes many dispatches on a slow device, and adds many
// samples in one dispatch on a fast one.
type schedule struct {
	task                     *task.Task
	tiles, samples, maxTiles uint32

	budget float64       // the samples of a tile that fit a dispatch
	done   uint32        // the samples that every pixel has
	goal   uint32        // and will have after this pass
	tile   uint32        // the next in this pass
	first  uint32        // the least goal: that of a pass which was interrupted
	each   time.Duration // what a sample of every tile takes
}

// dispatch brings a run of tiles up to a number of samples.
type dispatch struct{ firstTile, tiles, samples uint32 }

func newSchedule(t *task.Task, maxTiles uint32) *schedule {
	s := &schedule{task: t, tiles: t.Tiles, samples: t.Samples, maxTiles: maxTiles, budget: firstBudget}
	s.done, s.first = t.Begun()
	return s
}

func (s *schedule) finished() bool { return s.done >= s.samples }

func (s *schedule) next() dispatch {
	if s.tile == 0 {
		s.goal = s.done + uint32(min(max(s.budget/float64(s.tiles), 1), float64(s.samples-s.done)))
		s.goal = max(min(s.goal, s.done+max(s.task.Affordable(s.each), 1)), s.first)
	}
	fit := max(s.budget/float64(s.goal-s.done), 1)
	return dispatch{s.tile, uint32(min(fit, float64(min(s.tiles-s.tile, s.maxTiles)))), s.goal}
}

// record takes note that a dispatch is done.
func (s *schedule) record(d dispatch, elapsed time.Duration) {
	work := float64(d.tiles) * float64(s.goal-s.done)
	fits := work * float64(dispatchTime) / float64(max(elapsed, 1))
	// The remnant of a pass may be too small to keep the device busy, and then says little.
	if work >= s.budget/2 || d.tiles == s.maxTiles || elapsed > dispatchTime {
		s.budget = min(fits, maxGrowth*s.budget)
	}
	s.budget = max(s.budget, 1)
	s.each = time.Duration(float64(elapsed) * float64(s.tiles) / work)
	if s.tile += d.tiles; s.tile == s.tiles {
		if s.tile, s.done = 0, s.goal; s.task.Affordable(s.each) == 0 {
			s.samples = s.done
		}
	}
}

// share returns how much of the render is done.
func (s *schedule) share() float64 {
	return (float64(s.done) + float64(s.goal-s.done)*float64(s.tile)/float64(s.tiles)) / float64(s.samples)
}
