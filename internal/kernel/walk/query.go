package walk

import (
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Query finds the hits of one ray at a time, as a Vulkan ray query or a bvh.Query does. It stops at
// each hit that needs the caller's verdict, and resumes where it stopped.
type Query struct {
	scene             *Scene
	world             geometry.Ray
	tMax              float32
	anyHit, backFaces bool
	searching, found  bool

	// The tree that the ray is in.
	placement *Placement // nil outside a mesh
	nodes     res.Buf[Node]
	triangles res.Buf[Triangle] // the placement's, kept here to save two loads in each test
	ray       ray
	at        cursor
	leaf      Ref    // what remains to be tested of one
	outside   cursor // where the scene's walk goes on after the mesh

	candidate, committed geometry.Hit
}

// Begin starts a search for hits with 0 < t < tMax. With anyHit, the first committed hit ends it. With
// backFaces, hits on the back of single-sided geometry are candidates. A ray that is not finite or has
// no direction hits nothing.
func (q *Query) Begin(scene *Scene, world geometry.Ray, tMax float32, anyHit, backFaces bool) {
	// Setting every field tells the compiler that none has to live from one search to the next.
	*q = Query{scene: scene, world: world, tMax: tMax, anyHit: anyHit, backFaces: backFaces, outside: atRoot()}
	q.searching = q.leave() && tMax > 0
}

// Proceed runs until the search ends, and returns false, or until a candidate awaits a verdict. To
// proceed without confirming rejects it. Each triangle or box of each instance is offered at most once,
// and of a box only the indices are set.
//
// A round of the loop tests at most one node and one triangle, so that the invocations of a subgroup
// meet again at each.
func (q *Query) Proceed(candidate *geometry.Hit) bool {
	for q.searching {
		if q.leaf.count() == 0 {
			q.advance()
		}
		if q.leaf.count() == 0 {
			continue
		}
		q.leaf--
		if index := q.leaf.first() + q.leaf.count(); q.placement == nil {
			q.enter(q.scene.Placements.At(index))
		} else if q.offers(index) {
			*candidate = q.candidate
			return true
		}
	}
	return false
}

// advance takes one step through the trees, which may end at a leaf.
func (q *Query) advance() {
	switch {
	case q.at.climb(q.nodes, q.ray.octant):
		q.leaf = q.at.visit(q.nodes, &q.ray, q.tMax)
	case q.placement != nil:
		q.leave()
	default:
		q.searching = false
	}
}

// enter takes the ray into a mesh, unless the transform leaves nothing of it.
func (q *Query) enter(p *Placement) {
	q.placement, q.nodes, q.triangles, q.outside, q.at = p, p.Nodes, p.Triangles, q.at, atRoot()
	if !q.ray.set(p.ToObject.Point(q.world.Origin), p.ToObject.Vector(q.world.Direction), 0) {
		q.at.untested = 0
	}
}

// leave takes the ray to the scene's tree, and reports whether it is sound.
func (q *Query) leave() bool {
	q.placement, q.nodes, q.at = nil, q.scene.Nodes, q.outside
	return q.ray.set(q.world.Origin, q.world.Direction, transformSlack*q.world.Origin.Abs().Greatest())
}

// offers tests an element of the mesh, and reports whether it is a candidate. It commits any other hit.
func (q *Query) offers(index uint32) bool {
	if feature.Compiled(feature.Shapes) && q.triangles.Len() == 0 {
		q.candidate = geometry.Hit{}
		q.identify(*q.placement.Boxes.At(index))
		return true
	}
	triangle := q.triangles.At(index)
	if !triangle.intersect(&q.ray, q.tMax, &q.candidate) {
		return false
	}
	q.identify(triangle.Element)
	if triangle.Geometry&Filtered != 0 || triangle.Geometry&SingleSided != 0 && q.candidate.Back && q.backFaces {
		return true
	}
	q.Confirm()
	return false
}

func (q *Query) identify(e Element) {
	q.candidate.Instance, q.candidate.Geometry, q.candidate.Triangle = q.placement.Instance, e.Geometry&geometryMask, e.Index
}

// Confirm commits a triangle's candidate, so that only closer hits are sought.
func (q *Query) Confirm() {
	q.committed, q.tMax, q.found, q.searching = q.candidate, q.candidate.T, true, !q.anyHit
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

// Committed returns the closest committed hit.
func (q *Query) Committed() geometry.Hit { return q.committed }
