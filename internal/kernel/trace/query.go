package trace

import (
	"github.com/metatron-render/metatron/internal/backend/bvh"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
)

// Query is the tracing intrinsic: a BVH traversal here, a Vulkan ray query in shaders/rayquery.glsl,
// and package walk in shaders/bvh.glsl. Each goroutine or invocation has its own.
//
//glsl:type RayQuery
type Query struct{ traversal *bvh.Query }

// NewQuery returns a query of the given scene.
func NewQuery(scene *bvh.Scene) *Query { return &Query{scene.NewQuery()} }

// begin starts a search up to tMax. With anyHit, the first accepted hit ends it. With backFaces, hits on the
// back of culled primitives are either skipped or candidates. Those on filtered ones are always candidates.
//
//glsl:call rayQuery_begin
func (q *Query) begin(ray geometry.Ray, tMax float32, anyHit, backFaces bool) {
	q.traversal.Begin(ray.Origin, ray.Direction, tMax, flagsOf(anyHit, backFaces))
}

func flagsOf(anyHit, backFaces bool) (flags bvh.Flags) {
	if anyHit {
		flags |= bvh.AnyHit
	}
	if backFaces {
		flags |= bvh.OfferBackFaces
	}
	return flags
}

// proceed goes on to the next candidate, if there is one. A device may offer more than it was asked.
// Of a shape's box, only the indices are set.
//
//glsl:call rayQuery_proceed
func (q *Query) proceed(candidate *geometry.Hit) bool {
	if !q.traversal.Proceed() {
		return false
	}
	*candidate = geometry.Hit(*q.traversal.Candidate())
	return true
}

// confirm accepts the candidate.
//
//glsl:call rayQuery_confirm
func (q *Query) confirm() { q.traversal.Confirm() }

// tMax returns the distance of the nearest accepted hit so far, or the search's limit.
//
//glsl:call rayQuery_tMax
func (q *Query) tMax() float32 { return q.traversal.TMax() }

// confirmAt accepts a candidate that is a shape's box, as a hit before tMax.
//
//glsl:call rayQuery_confirmAt
func (q *Query) confirmAt(t float32) { q.traversal.ConfirmAt(t) }

// found reports whether the finished search accepted a hit.
//
//glsl:call rayQuery_found
func (q *Query) found() bool { return q.traversal.Found() }

// committed gives the nearest accepted hit.
//
//glsl:call rayQuery_committed
func (q *Query) committed(hit *geometry.Hit) { *hit = geometry.Hit(*q.traversal.Committed()) }
