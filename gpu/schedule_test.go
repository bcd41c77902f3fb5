package gpu

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
)

// machine is a model of a device.
type machine struct {
	perSample time.Duration // of a workgroup
	parallel  uint32        // workgroups that run side by side
	jitter    float64       // a dispatch takes up to this share longer, at random
}

// longest is the most that a dispatch may take. A device with slow workgroups has to be tried with two
// rounds of them, and noise can mislead that search for a while.
func (m machine) longest() time.Duration {
	if m.jitter > 0 {
		return 16 * max(dispatchTime, m.perSample)
	}
	return max(2*dispatchTime, 2*m.perSample+time.Millisecond)
}

// ideal is the time that the work takes if the device is always full.
func (m machine) ideal(tiles, samples uint32) time.Duration {
	return m.perSample * time.Duration(tiles*samples) / time.Duration(m.parallel)
}

// run does a schedule with two dispatches in flight. left, if not nil, says how many workgroups still
// have work once all have so many samples.
func (m machine) run(t *testing.T, work *backend.Task, left func(samples uint32) uint32) (have []uint32, count int, total time.Duration) {
	plan, have := newSchedule(work, 65535, fillingOf(hal.Discrete)), make([]uint32, work.Tiles)
	var flights []dispatch
	random := rand.New(rand.NewPCG(uint64(m.perSample), uint64(m.parallel)))
	for groups, share := work.Tiles, 0.0; ; count++ {
		for len(flights) < inFlight {
			d, ok := plan.next()
			if !ok {
				break
			}
			flights = append(flights, d)
		}
		if len(flights) == 0 {
			return have, count, total
		}
		d := flights[0]
		if flights = flights[1:]; left != nil && d.first == 0 {
			groups = left(have[0])
			plan.narrow(groups)
		}
		busy := min(d.groups, groups-min(groups, d.first))
		elapsed := 50*time.Microsecond + time.Duration((busy+m.parallel-1)/m.parallel*(d.samples-have[d.first]))*m.perSample
		timed := count >= inFlight // the first are sized before anything is known
		if timed && elapsed > m.longest() || d.groups == 0 || d.groups > 65535 {
			t.Fatalf("%+v takes %v", d, elapsed)
		}
		elapsed += time.Duration(random.Float64() * m.jitter * float64(elapsed))
		for i := range busy {
			have[d.first+i] = d.samples
		}
		if plan.record(d, elapsed); plan.share() < share || plan.share() > 1 {
			t.Fatalf("progress goes from %v to %v", share, plan.share())
		}
		share, total = plan.share(), total+elapsed
	}
}

func rowOfTiles(tiles, samples uint32) *backend.Task {
	job := &path.Job{Width: tiles * film.TileSide, Height: 1, Tiles: film.NewTiles(tiles*film.TileSide, 1)}
	return &backend.Task{Job: job, Film: backend.NewFilm(job), Tiles: tiles, Samples: samples}
}

var fastGPU = machine{perSample: 300 * time.Microsecond, parallel: 2048}

func TestScheduleDoesAllTheWorkInShortDispatches(t *testing.T) {
	for name, test := range map[string]struct {
		tiles, samples uint32
		machine
	}{
		"a software driver":        {12288, 3, machine{perSample: 500 * time.Microsecond, parallel: 1}},
		"a fast GPU":               {12288, 4096, fastGPU},
		"a tiny image on that GPU": {4, 100000, fastGPU},
		"more tiles than groups":   {200000, 16, machine{perSample: time.Microsecond, parallel: 64}},
	} {
		t.Run(name, func(t *testing.T) {
			have, count, total := test.run(t, rowOfTiles(test.tiles, test.samples), nil)
			if slices.Min(have) != test.samples || slices.Max(have) != test.samples {
				t.Errorf("tiles have %d to %d samples", slices.Min(have), slices.Max(have))
			}
			if most := 2*int(total/dispatchTime) + 25; count > most {
				t.Errorf("%d dispatches for %v of work", count, total)
			}
		})
	}
}

func TestScheduleKeepsTheDeviceFullAtAnyLatency(t *testing.T) {
	for name, test := range map[string]struct {
		tiles, samples, parallel uint32
		jitter, within           float64
	}{
		"a short render on a large GPU": {12288, 4, 2048, 0, 1.5},
		"a small GPU":                   {12288, 4, 128, 0, 1.5},
		"a software driver":             {256, 4, 2, 0, 1.5},
		"a GPU of another width":        {12288, 16, 1280, 0, 1.5},
		"noisy timings":                 {12288, 32, 2048, 0.6, 1.5},
	} {
		t.Run(name, func(t *testing.T) {
			const steps = 300
			work, worst := rowOfTiles(test.tiles, test.samples), 0.0
			for step := range steps + 1 {
				latency := time.Duration(float64(time.Millisecond) * math.Pow(1000, float64(step)/steps))
				m := machine{latency, test.parallel, test.jitter}
				have, _, total := m.run(t, work, nil)
				ratio := float64(total) / float64(m.ideal(test.tiles, test.samples)) / (1 + test.jitter/2)
				if worst = max(worst, ratio); !(ratio <= test.within) || slices.Min(have) != test.samples {
					t.Errorf("at a latency of %v, %d samples take %.2f times the ideal", latency, slices.Min(have), ratio)
				}
			}
			t.Logf("at worst %.2f times the ideal", worst)
		})
	}
}

// A lane can refill only if its pixel takes several samples in one dispatch.
func TestPassesOverALargeImageAreDeepUnlessItIsWatched(t *testing.T) {
	const tiles, samples, filling, perSample = 4096, 64, 16, 200 * time.Microsecond
	for name, test := range map[string]struct {
		watcher  backend.Watcher
		deadline time.Time
		deepest  uint32
	}{
		"a plain render":     {deepest: deepPass},
		"a distant deadline": {deadline: time.Now().Add(time.Hour), deepest: samples/8 - 1},
		"a watched render":   {watcher: struct{ backend.Watcher }{}, deepest: 1},
	} {
		t.Run(name, func(t *testing.T) {
			work := rowOfTiles(tiles, samples)
			work.Watcher, work.Deadline = test.watcher, test.deadline
			plan, deepest := newSchedule(work, 65535, filling), uint32(0)
			for d, ok := plan.next(); ok; d, ok = plan.next() {
				elapsed := time.Duration(d.work()) * perSample
				if elapsed > 2*dispatchTime {
					t.Fatalf("%+v takes %v", d, elapsed)
				}
				plan.record(d, elapsed)
				deepest = max(deepest, d.added)
			}
			if deepest != test.deepest || plan.share() != 1 {
				t.Errorf("the deepest pass adds %d samples, want %d; %v of the work is done", deepest, test.deepest, plan.share())
			}
		})
	}
}

// With a handful of pixels, a budget measured on a busy GPU would buy minutes of samples in a row.
func TestDispatchesStayShortWhenFewPixelsAreLeft(t *testing.T) {
	have, _, _ := fastGPU.run(t, rowOfTiles(12288, 100000), func(samples uint32) uint32 {
		if samples > 500 {
			return 3
		}
		return 12288
	})
	if have[2] != 100000 || have[3] > 1000 {
		t.Errorf("the last unfinished workgroup has %d samples, and the first finished one %d", have[2], have[3])
	}
}

func TestScheduleEndsWithItsPixelsOrItsTime(t *testing.T) {
	if _, count, _ := fastGPU.run(t, rowOfTiles(100, 1000), func(uint32) uint32 { return 0 }); count > inFlight {
		t.Errorf("%d dispatches for no pixels", count)
	}
	late := rowOfTiles(100, 1000)
	late.Deadline = time.Now().Add(-time.Second)
	if have, _, _ := fastGPU.run(t, late, nil); slices.Min(have) != 1 || slices.Max(have) != 1 {
		t.Errorf("past the deadline, tiles got %d to %d samples", slices.Min(have), slices.Max(have))
	}
}
