package bvh

import (
	"math"
	"math/bits"
)

// traverse is the portable loop. It runs until the query is finished or suspended, and says which.
func (q *Query) traverse() phase {
	if q.phase == begun {
		if !q.world.set(q.origin, q.direction, worldSlack) {
			return finished
		}
		q.placement, q.instance, q.pending = nil, 0, 0
		q.setSpace(firstSpace)
	}
	for {
		t, ray := &q.scene.tree, &q.world
		if q.placement != nil {
			t, ray = &q.placement.mesh.tree, &q.object
		}
		if q.pending != 0 {
			if next, stop := q.testLeaf(t.leaf(q.leaf)); stop {
				return next
			}
		}

		q.top--
		switch r := q.stack[q.top]; {
		case r.isNode():
			q.visitNode(t.node(r), ray)
		case r.isLeaf():
			q.leaf, q.pending = r, 1<<t.leaf(r).count()-1
		case r == endOfTree && q.placement == nil:
			return finished
		case r == endOfTree:
			q.placement, q.instance = nil, 0
		case q.placement != nil:
			q.offerBox(r)
			return suspended
		default:
			q.enter(&q.scene.placements[r.index()])
		}
	}
}

// pushChildren pushes the children of n that the ray meets, the nearest last.
func (q *Query) pushChildren(n *node, r *slabRay) {
	nearX, farX := &n.planes[0][r.side[0]&1], &n.planes[0][^r.side[0]&1]
	nearY, farY := &n.planes[1][r.side[1]&1], &n.planes[1][^r.side[1]&1]
	nearZ, farZ := &n.planes[2][r.side[2]&1], &n.planes[2][^r.side[2]&1]
	// Floats that are not negative order as their bits do, and integers compare faster.
	key := func(t float32) int32 { return int32(math.Float32bits(t)) }
	top, limit := q.top, key(q.tMax)
	for _, order := range &n.order {
		i := order >> (r.orderShift % 32) % width
		enter := max(0,
			key(nearX[i]*r.inverse[0]-r.near[0]),
			key(nearY[i]*r.inverse[1]-r.near[1]),
			key(nearZ[i]*r.inverse[2]-r.near[2]))
		leave := min(limit,
			key(farX[i]*r.inverse[0]-r.far[0]),
			key(farY[i]*r.inverse[1]-r.far[1]),
			key(farZ[i]*r.inverse[2]-r.far[2]))
		q.stack[top], q.distances[top] = n.children[i], math.Float32frombits(uint32(enter))
		if enter <= leave {
			top++
		}
	}
	q.top = top
}

// enter takes the ray into an instance, unless the transform leaves nothing of it.
func (q *Query) enter(p *placement) {
	origin, direction := p.point(q.origin), p.vector(q.direction)
	if !q.object.set(origin, direction, slack) {
		return
	}
	q.frame.set(origin, direction)
	q.placement, q.instance, q.space = p, p.index, meshSpace
	q.stack[q.top], q.stack[q.top+1] = endOfTree, p.root
	q.distances[q.top], q.distances[q.top+1] = 0, 0
	q.top += 2
}

// setSpace prepares the ray for the triangles of flattened instances with one transform. If that leaves
// nothing of the ray, every distance comes out as 0 or NaN.
func (q *Query) setSpace(space uint32) {
	p := &q.scene.spaces[space]
	q.frame.set(p.point(q.origin), p.vector(q.direction))
	q.space = space
}

// testLeaf tests the pending columns of a leaf. It reports whether the query stops there, and in which phase.
func (q *Query) testLeaf(l leaf) (next phase, stop bool) {
	if l.space != q.space {
		q.setSpace(l.space)
	}
	var vertices projection
	q.visitLeaf(l, &vertices)
	for q.pending != 0 {
		column, hit := bits.TrailingZeros32(q.pending), &q.candidate
		q.pending &= q.pending - 1
		if !q.frame.intersect(l, &vertices, column, q.tMax, hit) {
			continue
		}
		id, flags := l.id(column), l.triangles[column]
		hit.Instance, hit.Geometry, hit.Triangle = q.instance+l.instance, id.geometry, id.index
		if flags&filteredBit != 0 || flags&singleSidedBit != 0 && hit.Back && q.flags&OfferBackFaces != 0 {
			return suspended, true
		}
		if q.Confirm(); q.flags&AnyHit != 0 {
			return finished, true
		}
	}
	return 0, false
}
