package simulate

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/metatron-render/metatron/internal/backend/cpu/compiled"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/kernel/cloth"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// CPU runs the kernel on the host, on the state in the work's own buffers.
type CPU struct{}

// particlesPerThread is the least work for which another thread is worth its barriers.
const particlesPerThread = 1500

// Advance is part of [Solver]. Each thread keeps to its own share of every pass, which then stays in its cache.
func (CPU) Advance(ctx context.Context, w Work) ([]cloth.Particle, error) {
	defer profile.Begin(ctx, "simulate")()
	tick := w.Tick.At(0)
	particles := tick.Particles.Len()
	team := team{tick: tick, run: cloth.Run, size: uint32(max(min(w.Threads, runtime.GOMAXPROCS(0), int(particles/particlesPerThread)), 1))}
	if fast := compiled.Cloth(); fast != nil && !res.ChecksBounds {
		team.run = fast
	}
	cancelled := false
	var members sync.WaitGroup
	for member := range team.size {
		members.Go(func() {
			team.pass(member, cloth.Begin, 0, particles, 0)
			for step := uint32(0); step < cloth.StepsInTick && !cancelled; step++ {
				for colour := range len(w.Colours) - 1 {
					team.pass(member, cloth.Solve, w.Colours[colour], w.Colours[colour+1], step)
				}
				if member == 0 { // between two barriers, so that all stop at the same step
					cancelled = ctx.Err() != nil
				}
				team.pass(member, cloth.Move, 0, particles, step)
			}
		})
	}
	members.Wait()
	return tick.Particles.Slice(), ctx.Err()
}

// team is goroutines that go through the same passes together.
type team struct {
	tick    *cloth.Tick
	run     compiled.RunCloth
	size    uint32
	arrived atomic.Uint32 // at all barriers so far
}

// pass does a member's share of a range, and waits for the others. A pass lasts microseconds, so that is a spin.
func (t *team) pass(member uint32, pass cloth.Pass, first, end, step uint32) {
	edge := func(member uint32) uint32 { return first + uint32(uint64(end-first)*uint64(member)/uint64(t.size)) }
	t.run(t.tick, pass, edge(member), edge(member+1), step)
	const spinsBeforeYield = 1 << 10
	goal := (t.arrived.Add(1) + t.size - 1) / t.size * t.size
	for spins := 1; t.arrived.Load() < goal; spins++ {
		if spins%spinsBeforeYield == 0 {
			runtime.Gosched()
		}
	}
}
