package bvh

import "github.com/metatron-render/metatron/internal/base/vec"

// Flags change what a query looks for.
type Flags uint32

const (
	// AnyHit ends the query at the first committed hit, which need not be the closest.
	AnyHit Flags = 1 << iota
	// OfferBackFaces makes candidates of hits on the back of single-sided geometry.
	OfferBackFaces
)

// Hit is where a ray meets a triangle. A box sets only Instance, Geometry and Triangle, its index.
type Hit struct {
	// T is the distance in lengths of the ray's direction. U weighs vertex 1 and V weighs vertex 2.
	T, U, V float32
	// Instance indexes the scene's instances, Geometry those of its mesh, and Triangle those of the
	// geometry.
	Instance, Geometry, Triangle uint32
	// Back says that the ray meets the side from which the vertices run clockwise in object space.
	Back bool
}

// phase is how far a query has come.
type phase uint8

const (
	finished phase = iota
	begun
	suspended // at a candidate, or wherever a batch has left it
	offered   // at a candidate that a batch has found, and Proceed has yet to report
)

// stackSize is enough for two trees of the greatest depth, their ends, and a vector stored on top.
const stackSize = 2*(maxDepth*(width-1)+2) + width

// Query finds the hits of one ray at a time. It belongs to one goroutine and never allocates.
//
//	q.Begin(origin, direction, tMax, 0)
//	for q.Proceed() {
//		if opaqueAt(q.Candidate()) {
//			q.Confirm()
//		}
//	}
//	if q.Found() {
//		shade(q.Committed())
//	}
type Query struct {
	world, object slabRay
	frame         rayFrame

	scene             *Scene
	placement         *placement // nil outside a mesh
	instance          uint32     // the placement's index, or 0
	space             uint32     // the one that frame is in; see leafHeader
	origin, direction vec.Vec3
	tMax              float32
	flags             Flags

	leaf    ref
	pending uint32 // one bit for each column of the leaf that remains to be tested

	candidate, committed Hit
	phase                phase
	found                bool
	foreseen             bool // see [Batch.Foresee]
	foreseenTMax         float32
	loop                 loop
	code                 uintptr // the address of that loop if it is assembly for amd64, which the compiled kernel calls

	// The stack holds what remains to be visited, and the distance at which the ray enters each.
	top       int
	stack     [stackSize]ref
	distances [stackSize]float32
}

// NewQuery returns a query of the scene.
func (s *Scene) NewQuery() *Query {
	q := new(Query)
	q.init(s)
	return q
}

func (q *Query) init(s *Scene) { q.scene, q.loop, q.code = s, fastestLoop(), fastestLoop().address() }

// Begin starts a search for hits with 0 < t < tMax, and abandons any search under way. The direction
// need not be of unit length. A ray that is not finite or has no direction hits nothing.
func (q *Query) Begin(origin, direction vec.Vec3, tMax float32, flags Flags) {
	underWay := q.foreseen && origin == q.origin && direction == q.direction && tMax == q.foreseenTMax && flags == q.flags
	q.foreseen = false
	if !underWay {
		q.restart(origin, direction, tMax, flags)
	}
}

func (q *Query) restart(origin, direction vec.Vec3, tMax float32, flags Flags) {
	q.origin, q.direction, q.tMax, q.flags = origin, direction, tMax, flags
	q.found = false
	q.stack[0], q.stack[1], q.top = endOfTree, q.scene.root, 2
	q.distances[0], q.distances[1] = 0, 0
	q.phase = finished
	if tMax > 0 {
		q.phase = begun
	}
}

// Proceed runs until the search ends, and returns false, or until a candidate awaits a verdict, and
// returns true. To proceed without a call of [Query.Confirm] rejects the candidate. Candidates come
// in no particular order, and each triangle or box of each instance at most once. A box is offered
// if the ray meets it within [Query.TMax], or misses it by a rounding error.
func (q *Query) Proceed() bool {
	switch q.phase {
	case finished:
	case offered:
		q.phase = suspended
	default:
		q.run()
	}
	return q.phase == suspended
}

// Candidate returns the hit that made Proceed return true. The next call of Proceed overwrites it.
func (q *Query) Candidate() *Hit { return &q.candidate }

// Confirm commits the candidate, so that only closer hits are sought.
func (q *Query) Confirm() {
	q.committed, q.tMax, q.found = q.candidate, q.candidate.T, true
	if q.flags&AnyHit != 0 {
		q.phase = finished
		return
	}
	kept := 0
	for i, distance := range q.distances[:q.top] {
		q.stack[kept], q.distances[kept] = q.stack[i], distance
		if distance <= q.tMax {
			kept++
		}
	}
	q.top = kept
}

// ConfirmAt commits a box's candidate, whose shape the ray meets at 0 < t < [Query.TMax].
func (q *Query) ConfirmAt(t float32) {
	q.candidate.T = t
	q.Confirm()
}

// TMax returns the distance of the committed hit or, until there is one, tMax.
func (q *Query) TMax() float32 { return q.tMax }

// Found reports whether a hit has been committed.
func (q *Query) Found() bool { return q.found }

// Committed returns the closest committed hit. It is valid if one was found, and not under [AnyHit].
func (q *Query) Committed() *Hit { return &q.committed }
