package walk

import "github.com/metatron-render/metatron/internal/kernel/res"

// trailLength is how many ancestors fit in a cursor's trail.
const trailLength uint32 = 32/Width - 1

// cursor is a place in the walk of one tree.
//
// It remembers which children remain at the last few levels. On returning to a node above those, it
// tests the farther children again, by then against a tMax that has often shrunk.
type cursor struct {
	node       uint32
	untested   uint32 // a bit for the rank of each child whose box is yet to be tested
	trail      uint32 // a byte for each level, this node's lowest, with a bit for each child to visit
	remembered uint32 // the number of ancestors in trail
}

func atRoot() cursor { return cursor{untested: everySlot} }

func (c *cursor) exhausted() bool { return c.untested == 0 && c.trail&everySlot == 0 }

// climb goes up to the nearest node that has children left, and reports whether there is one.
func (c *cursor) climb(nodes res.Buf[Node], octant uint32) bool {
	for c.exhausted() && c.node != 0 {
		n := nodes.At(c.node)
		c.node, c.trail = n.Parent, c.trail>>Width
		if c.remembered > 0 {
			c.remembered--
		} else {
			c.untested = nodes.At(c.node).after(octant, n.Slot)
		}
	}
	return !c.exhausted()
}

// visit takes the node's nearest child that is left. It goes down into a node, and returns a leaf.
func (c *cursor) visit(nodes res.Buf[Node], r *ray, tMax float32) Ref {
	n := nodes.At(c.node)
	ranks := n.ranks(r.octant)
	if c.untested != 0 {
		c.trail |= n.meet(r, ranks, tMax) & c.untested
		c.untested = 0
	}
	if c.trail&everySlot == 0 {
		return Leaf(0, 0)
	}
	child := n.child(ranks, uint32(lowestBit(c.trail)))
	c.trail &= c.trail - 1
	if child&leafBit != 0 {
		return child
	}
	*c = cursor{uint32(child), everySlot, c.trail << Width, min(c.remembered+1, trailLength)}
	return Leaf(0, 0)
}
