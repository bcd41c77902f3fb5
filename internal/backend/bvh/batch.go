package bvh

import "github.com/metatron-render/metatron/internal/base/vec"

// BatchSize is the number of queries in a [Batch].
const BatchSize = 64

// Batch gives several queries a head start, by interleaving their steps. Alone, a ray waits for each step
// before it knows the next, and the processor often guesses that one wrongly. In a batch, all the rays that are at a node
// take their step, and then all those at a leaf. Those steps hardly branch and so overlap, and what the next one reads is
// prefetched meanwhile.
//
// Each query takes the steps that it would have taken alone, and so has the same results. Only the AVX-512 loop has
// this form. With another, the queries stay at their start.
type Batch struct {
	// projections holds each query's last leaf, until its triangles have been tested.
	projections [BatchSize]projection //nolint:unused // only the assembly uses it

	next    [BatchSize]ref // the top of each query's stack, or noStep
	queries [BatchSize]Query
	begun   uint64  // one bit for each query that Run is to start
	code    uintptr // the address of the loop, which the compiled kernel calls; 0 if there is none
}

const (
	// noStep is a kind that no ref has.
	noStep = leafBit | otherBit
	// fewestTogether is the least number of rays for which interleaving pays. The last ones finish alone.
	fewestTogether = 4
)

// NewBatch returns a batch of queries of the scene.
func (s *Scene) NewBatch() *Batch {
	b := &Batch{code: fastestLoop().batchAddress()}
	for i := range b.queries {
		b.queries[i].init(s)
	}
	return b
}

// Query returns one of the batch's queries.
func (b *Batch) Query(i uint32) *Query { return &b.queries[i] }

// Foresee announces the next [Query.Begin] of query i. If that has the same arguments, it goes on from where
// [Batch.Run] has left the search. Otherwise it starts afresh, as usual.
func (b *Batch) Foresee(i uint32, origin, direction vec.Vec3, tMax float32, flags Flags) {
	q := &b.queries[i]
	q.restart(origin, direction, tMax, flags)
	q.foreseen, q.foreseenTMax = true, tMax
	if q.phase == begun {
		b.begun |= 1 << i
	}
}

// Run advances the foreseen searches, each at most to its first candidate.
func (b *Batch) Run() {
	if b.code != 0 {
		for i := range b.next {
			b.next[i] = noStep
		}
		b.interleave()
	}
	b.begun = 0
}
