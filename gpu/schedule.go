package gpu

import (
	"runtime"
	"time"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/backend"
)

const (
	// dispatchTime is what a dispatch should take: far below any watchdog, which allows seconds, and
	// far above the cost of submitting it.
	dispatchTime = 100 * time.Millisecond
	// firstBudget is small enough for the slowest device, in samples of a workgroup.
	firstBudget = 16
	// maxGrowth guards against a dispatch that happened to be cheap.
	maxGrowth = 4
	// deepPass is enough samples in a row for lanes to refill: a subgroup waits for its longest path only once in so many.
	deepPass = 16
)

// fillingOf returns a number of workgroups that fills a device several times over. The largest GPUs run about 5,000 side by side.
func fillingOf(kind hal.Kind) uint32 {
	if kind == hal.Software {
		return 8 * uint32(runtime.NumCPU())
	}
	return 16384
}

// schedule cuts a render into dispatches, by the measured speed of those that are done. It goes over the
// image in passes. A pass adds a few samples and takes many dispatches on a slow device, and adds many
// samples in one dispatch on a fast one.
type schedule struct {
	task              *backend.Task
	groups, maxGroups uint32 // in a pass, and in a dispatch
	filling           uint32 // see [fillingOf]

	target time.Duration // what a dispatch should take
	budget float64       // the samples of a workgroup that fit a dispatch,
	// and that one workgroup can take in a row. When few pixels are left, most of a GPU idles, and only
	// this keeps the watchdog away.
	depth float64
	each  time.Duration // what a sample of every workgroup takes

	occupancy occupancy

	from, goal uint32  // the samples that pixels have before the current pass, and after it
	cursor     uint32  // the next workgroup in it
	least      uint32  // the least goal: that of a pass which was interrupted
	begun      bool    // whether there has been a pass
	flying     float64 // the work that is handed out and not yet recorded
	done       float64 // the samples that pixels have, on average
}

// dispatch brings a run of workgroups up to a number of samples.
type dispatch struct {
	first, groups  uint32
	samples, added uint32
	budget         float64 // that it was cut to
}

func (d dispatch) work() float64 { return float64(d.groups) * float64(d.added) }

func newSchedule(t *backend.Task, maxGroups, filling uint32) *schedule {
	s := &schedule{
		task: t, groups: t.Tiles, cursor: t.Tiles, maxGroups: maxGroups, filling: filling,
		target: dispatchTime, budget: firstBudget, depth: firstBudget,
	}
	s.goal, s.least = t.Begun()
	s.least = min(s.least, t.Samples)
	return s
}

// next returns more work, if there is any for now. If there is none and all has been recorded, the task is over.
func (s *schedule) next() (dispatch, bool) {
	// The next size depends on this timing, and a gap between such long dispatches costs next to nothing.
	if s.flying > 0 && s.occupancy.latencyBound() {
		return dispatch{}, false
	}
	if s.cursor >= s.groups && !s.beginPass() {
		return dispatch{}, false
	}
	d := dispatch{first: s.cursor, samples: s.goal, added: s.goal - s.from, budget: s.budget}
	d.groups = min(s.occupancy.size(s.budget/float64(d.added), s.groups), s.groups-s.cursor, s.maxGroups)
	s.cursor, s.flying = s.cursor+d.groups, s.flying+d.work()
	return d, true
}

func (s *schedule) beginPass() bool {
	if s.goal >= s.task.Samples || s.groups == 0 {
		return false
	}
	affordable := float64(s.task.Samples - s.goal)
	if !s.task.Deadline.IsZero() {
		affordable = min(affordable, float64(s.task.Affordable(s.each))-s.flying/float64(s.groups))
	}
	if affordable < 1 && s.begun && s.goal >= s.least {
		return false
	}
	added := max(min(max(s.budget/float64(s.groups), s.refillDepth(affordable)), s.depth, affordable), 1)
	s.from, s.goal, s.cursor, s.begun = s.goal, min(max(s.goal+uint32(added), s.least), s.task.NextStop(s.goal)), 0, true
	return true
}

// refillDepth returns the samples that a pass should add even if it then takes many dispatches, each of which still fills the device.
func (s *schedule) refillDepth(affordable float64) float64 {
	depth := min(s.budget/float64(s.filling), deepPass)
	switch {
	case s.task.Watcher != nil: // it wants to see the whole image grow
		return 0
	case !s.task.Deadline.IsZero(): // the time of a pass is a guess from one part of the image
		return min(depth, affordable/8)
	}
	return depth
}

// narrow takes note that only so many workgroups have work left.
func (s *schedule) narrow(groups uint32) { s.groups = min(s.groups, groups) }

// record takes note that a dispatch is done.
func (s *schedule) record(d dispatch, elapsed time.Duration) {
	s.flying -= d.work()
	if d.first >= s.groups { // it found nothing to do
		return
	}
	d.groups = min(d.groups, s.groups-d.first)
	s.occupancy.record(timing{d.groups, elapsed / time.Duration(d.added)})
	room := float64(s.target) / float64(max(elapsed, 1))
	// The remnant of a pass may be too small to keep the device busy, and then says little.
	if d.work() >= d.budget/2 || d.groups == min(s.groups, s.maxGroups) || room < 1 {
		s.budget = max(min(d.work()*room, maxGrowth*d.budget), 1)
	}
	s.depth = float64(d.added) * room * max(float64(d.groups)/float64(s.filling), 1)
	s.each = time.Duration(float64(elapsed) * float64(s.groups) / d.work())
	s.done = max(s.done, float64(d.samples)-float64(d.added)*float64(s.groups-d.first-d.groups)/float64(s.groups))
}

// share returns how much of the render is done.
func (s *schedule) share() float64 { return s.done / float64(s.task.Samples) }
