package bvh

import (
	"math"
	"math/bits"
)

// traverse is the portable loop. It runs until the query is finished or suspended, and says which.
func (q *Query) traverse() phase {
	if q.phase == begun && !q.world.set(q.origin, q.direction, worldSlack) {
		return finished
	}
	for {
		for q.pending != 0 {
			column := bits.TrailingZeros32(q.pending)
			q.pending &= q.pending - 1
			switch hit, needsVerdict := q.testTriangle(column); {
			case needsVerdict:
				return suspended
			case hit:
				if q.Confirm(); q.flags&AnyHit != 0 {
					return finished
				}
			}
		}

		q.top--
		switch r, inMesh := q.stack[q.top], q.placement != nil; {
		case r.isNode() && inMesh:
			q.pushChildren(&q.placement.mesh.nodes[r], &q.object)
		case r.isNode():
			q.pushChildren(&q.scene.nodes[r], &q.world)
		case r == endOfTree && inMesh:
			q.placement = nil
		case r == endOfTree:
			return finished
		case inMesh && q.placement.mesh.boxes != nil:
			q.offerBox(r)
			return suspended
		case inMesh:
			_, count := r.run()
			q.leaf, q.pending = r, 1<<count-1
		default:
			index, _ := r.run()
			q.enter(&q.scene.placements[index])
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
	q.placement = p
	q.stack[q.top], q.stack[q.top+1] = endOfTree, p.root
	q.distances[q.top], q.distances[q.top+1] = 0, 0
	q.top += 2
}

// testTriangle tests a column of the current leaf, and makes a hit the candidate.
func (q *Query) testTriangle(column int) (hit, needsVerdict bool) {
	l, c := q.placement.mesh.leaf(q.leaf), &q.candidate
	if !q.frame.intersect(l, column, q.tMax, c) {
		return false, false
	}
	tag := l.word(geometryRow, column)
	c.Instance, c.Geometry, c.Triangle = q.placement.index, tag&geometryMask, l.word(triangleRow, column)
	return true, tag&filteredBit != 0 || tag&singleSidedBit != 0 && c.Back && q.flags&OfferBackFaces != 0
}
