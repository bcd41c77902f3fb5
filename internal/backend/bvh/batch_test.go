package bvh

import (
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// trace runs the rays as the renderer does, and returns how many of them hit.
func (b *Batch) trace(rays []ray, flags Flags, accept func(*Hit) bool) (hits int) {
	for some := range slices.Chunk(rays, BatchSize) {
		for i, r := range some {
			b.Foresee(uint32(i), r.origin, r.direction, r.tMax, flags)
		}
		b.Run()
		for i, r := range some {
			if b.Query(uint32(i)).trace(r, flags, accept) {
				hits++
			}
		}
	}
	return hits
}

// story returns the candidates that a query offers and, if it finds a hit, that one.
func story(q *Query, r ray, flags Flags) (hits []Hit) {
	found := q.trace(r, flags, func(h *Hit) bool {
		hits = append(hits, *h)
		return acceptThird(h)
	})
	switch {
	case found && flags&AnyHit == 0:
		hits = append(hits, *q.Committed())
	case found:
		hits = append(hits, Hit{})
	}
	return hits
}

func TestABatchReportsWhatEachQueryWouldAlone(t *testing.T) {
	for _, setting := range settings {
		t.Run(setting.name, func(t *testing.T) {
			rng := newRandom(6)
			w := mixedWorld(t, rng, setting.size, setting.centre, false)
			for half := range 2 {
				s := w.mixedScene(t, half)
				batch, alone := s.NewBatch(), s.NewQuery()
				for count := range uint32(BatchSize + 1) {
					wantSameStories(t, batch, alone, rng, count, func() ray { return w.awkwardRay(rng, setting.size) })
				}
			}
		})
	}
}

func TestABatchOffersBoxes(t *testing.T) {
	rng := newRandom(7)
	s := mustScene(t, cloudWorld(t, rng).instances...)
	batch, alone := s.NewBatch(), s.NewQuery()
	for range 8 {
		wantSameStories(t, batch, alone, rng, BatchSize, func() ray { return ray{rng.inCube(), rng.direction(), inf} })
	}
}

func TestBadRaysDoNotDisturbABatch(t *testing.T) {
	rng := newRandom(8)
	s := mustScene(t, unmoved(mustMesh(t, cube(9))))
	wantSameStories(t, s.NewBatch(), s.NewQuery(), rng, BatchSize, func() ray {
		o, d := rng.inCube().Scale(0.5), rng.direction()
		return []ray{{o, d, inf}, {o, vec.Vec3{}, inf}, {vec.Splat3(nan), d, inf}, {o, d, 0}, {o, d, nan}}[rng.IntN(5)]
	})
}

// wantSameStories foresees rays for so many queries, with random flags. Some queries are then asked for another ray.
func wantSameStories(t *testing.T, batch *Batch, alone *Query, rng random, count uint32, draw func() ray) {
	t.Helper()
	rays, flags := make([]ray, count), make([]Flags, count)
	for i := range count {
		rays[i], flags[i] = draw(), Flags(rng.IntN(4))
		batch.Foresee(i, rays[i].origin, rays[i].direction, rays[i].tMax, flags[i])
	}
	batch.Run()
	for i := range count {
		switch rng.IntN(16) {
		case 0:
			rays[i].origin = draw().origin
		case 1:
			rays[i].direction = draw().direction
		case 2:
			rays[i].tMax = draw().tMax
		case 3:
			flags[i] ^= AnyHit
		}
		want := story(alone, rays[i], flags[i])
		for turn := range 2 { // the second is not foreseen
			if got := story(batch.Query(i), rays[i], flags[i]); !slices.Equal(got, want) {
				t.Fatalf("ray %v, flags %d, turn %d: got %v, want %v", rays[i], flags[i], turn, got, want)
			}
		}
	}
}

func TestABatchFindsHitsAhead(t *testing.T) {
	rng, batch := newRandom(9), mustScene(t, unmoved(mustMesh(t, cube(30)))).NewBatch()
	if batch.code == 0 {
		t.Skip("this processor's loop does not interleave")
	}
	for i := range uint32(BatchSize) {
		batch.Foresee(i, vec.Vec3{}, rng.direction(), inf, 0)
	}
	batch.Run()
	found := 0
	for i := range batch.queries {
		if batch.queries[i].Found() {
			found++
		}
	}
	if found <= BatchSize-fewestTogether {
		t.Errorf("only %d of %d rays from inside a cube have met it", found, BatchSize)
	}
}
