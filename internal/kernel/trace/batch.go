package trace

import (
	"github.com/metatron-render/metatron/internal/backend/bvh"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
)

// BatchSize is the number of queries in a [Batch].
const BatchSize = bvh.BatchSize

// Batch is a CPU's queries whose rays can be traced together, ahead of the calls that ask for them. That changes no
// result: a call that was not foreseen traces its ray as usual.
type Batch struct {
	traversals *bvh.Batch
	queries    [BatchSize]Query
}

// NewBatch returns a batch of queries of the given scene.
func NewBatch(scene *bvh.Scene) *Batch {
	b := &Batch{traversals: scene.NewBatch()}
	for i := range uint32(BatchSize) {
		b.queries[i].traversal = b.traversals.Query(i)
	}
	return b
}

// Query returns one of the batch's queries.
func (b *Batch) Query(i uint32) *Query { return &b.queries[i] }

// ForeseeClosest announces that the next use of query i is a call of [Closest].
func (b *Batch) ForeseeClosest(i uint32, ray geometry.Ray, tMax float32, cullBacks bool) {
	b.traversals.Foresee(i, ray.Origin, ray.Direction, tMax, flagsOf(false, cullBacks))
}

// ForeseeShadow announces that the next use of query i is a call of [Shadow.Transmittance].
func (b *Batch) ForeseeShadow(i uint32, s *Shadow) {
	b.traversals.Foresee(i, s.Ray.Origin, s.Ray.Direction, s.TMax, flagsOf(true, false))
}

// Run traces the foreseen rays.
func (b *Batch) Run() { b.traversals.Run() }

// Likely gives the nearest hit that query i has found so far, if there is one. It serves to prefetch.
func (b *Batch) Likely(i uint32, hit *geometry.Hit) bool {
	q := &b.queries[i]
	if !q.found() {
		return false
	}
	q.committed(hit)
	return true
}
