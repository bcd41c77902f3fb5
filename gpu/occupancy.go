package gpu

import (
	"math/bits"
	"time"
)

const (
	// sameTime is the most that a dispatch may take, relative to one of half its size or less, for the
	// two to count as equally long. A saturated device gives 2 or more, and one with room gives 1.
	sameTime = 1.5
	// trialPeriod is the number of dispatches in which one smaller and one larger size are tried.
	trialPeriod = 16
)

// occupancy finds how many workgroups a device runs side by side. A dispatch of fewer is no shorter,
// since it lasts as long as one workgroup does, so that number is the least that is worth dispatching.
//
// Vulkan does not report it, so it is found by comparing dispatches of different sizes. Timings are noisy
// and tiles differ, so the comparison is repeated throughout the render.
type occupancy struct {
	width     uint32 // the most workgroups that took no longer than half as many
	saturated bool   // whether a larger dispatch has taken longer since the width was raised
	sized     uint64 // dispatches so far
	last      timing
}

// timing is how long some workgroups took to add one sample.
type timing struct {
	groups  uint32
	elapsed time.Duration
}

// size returns the workgroups of the next dispatch, given how many fit its time and how many a pass has.
// It is a power of two or a whole pass, so two sizes are either equal or far enough apart to compare.
func (o *occupancy) size(affordable float64, pass uint32) uint32 {
	turn := o.sized % trialPeriod
	o.sized++
	if max(affordable, float64(o.width)) >= float64(pass) {
		return pass
	}
	groups := floorToPowerOfTwo(max(uint32(affordable), o.width, 1))
	switch {
	case turn == 0:
		return max(groups/2, 1)
	case turn == trialPeriod/2 || !o.saturated:
		return max(groups, 2*max(o.width, 1))
	}
	return groups
}

// record compares a dispatch with the one before it.
func (o *occupancy) record(latest timing) {
	small, large := o.last, latest
	if small.groups > large.groups {
		small, large = large, small
	}
	o.last = latest
	if small.groups == 0 || large.groups < 2*small.groups {
		return
	}
	switch {
	case float64(large.elapsed) >= sameTime*float64(small.elapsed):
		o.width, o.saturated = min(o.width, large.groups/2), true
	case large.groups > o.width:
		o.width, o.saturated = large.groups, false
	}
}

// latencyBound reports whether dispatches are long although the device may have room for more workgroups.
func (o *occupancy) latencyBound() bool {
	return o.last.elapsed > dispatchTime/maxGrowth && (!o.saturated || o.last.groups <= o.width)
}

func floorToPowerOfTwo(n uint32) uint32 { return 1 << (bits.Len32(n) - 1) }
