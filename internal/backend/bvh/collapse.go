package bvh

import "math"

// plan says how best to fit a branch into the slots of a wide node. Both arrays are indexed by the
// number of slots on offer, less one.
type plan struct {
	cost [width]float64
	// leftSlots is how many of them go to the left child; 0 if the branch stays whole in one slot.
	leftSlots [width]uint8
	// nodeLeftSlots is the same within the branch's own node; 0 if it was not split.
	nodeLeftSlots uint8
}

// choosePlans finds, from the leaves up, the wide tree whose nodes have the least surface area. It
// returns their number. The leaves are the same in every such tree, so they cost nothing.
func (t *binaryTree) choosePlans() int {
	for i := len(t.branches) - 1; i >= 0; i-- {
		b := &t.branches[i]
		if b.left == 0 {
			continue
		}
		b.share(&t.branches[b.left].plan, &t.branches[b.left+1].plan)
		whole := b.bounds.area() + b.cost[width-1]
		b.nodeLeftSlots = b.leftSlots[width-1]
		for i := range b.cost {
			if whole <= b.cost[i] {
				b.cost[i], b.leftSlots[i] = whole, 0
			}
		}
	}
	return t.countNodes(0, 1)
}

// share finds the cheapest division of each number of slots between two children.
func (p *plan) share(left, right *plan) {
	for slots := 1; slots <= width; slots++ {
		p.cost[slots-1] = math.Inf(1)
		for l := 1; l < slots; l++ {
			if c := left.cost[l-1] + right.cost[slots-l-1]; c < p.cost[slots-1] {
				p.cost[slots-1], p.leftSlots[slots-1] = c, uint8(l)
			}
		}
	}
}

// countNodes returns how many nodes branch i comes to when it is offered so many slots.
func (t *binaryTree) countNodes(i int32, slots uint8) int {
	b := &t.branches[i]
	if l := b.leftSlots[slots-1]; l != 0 {
		return t.countNodes(b.left, l) + t.countNodes(b.left+1, slots-l)
	}
	if l := b.nodeLeftSlots; l != 0 {
		return 1 + t.countNodes(b.left, l) + t.countNodes(b.left+1, width-l)
	}
	return 0
}

// graft is a deferred branch, and the slot that awaits its subtree.
type graft struct {
	root branch
	slot *ref
}

// collapser writes out the wide tree that the plans describe.
type collapser struct {
	branches []branch
	nodes    []node // has its final capacity, so that pointers into it hold
	grafts   []graft
}

// collapse returns the wide tree, and the gaps in it that deferred branches leave.
func (t *binaryTree) collapse() (tree, []graft) {
	c := collapser{branches: t.branches, nodes: make([]node, 0, t.choosePlans())}
	root := c.emit(&t.branches[0])
	return tree{c.nodes, root}, c.grafts
}

// emit makes a leaf or a node of the whole of b.
func (c *collapser) emit(b *branch) ref {
	if b.nodeLeftSlots == 0 {
		return leafRef(int(b.first), int(b.count))
	}
	index := len(c.nodes)
	c.nodes = c.nodes[:index+1]
	n := &c.nodes[index]
	used, order := c.placeChildren(n, 0, b, b.nodeLeftSlots, width)
	for slot := used; slot < width; slot++ {
		n.setBox(slot, emptyBox())
		n.children[slot] = endOfTree
		order[slot] = inEveryOctant(slot)
	}
	n.order = order
	return ref(index)
}

// place puts b into n from slot first on, using no more than the given number of slots. It returns
// how many it used, and their order in the form of node.order.
func (c *collapser) place(n *node, first int, b *branch, slots uint8) (int, [width]uint32) {
	if l := b.leftSlots[slots-1]; l != 0 {
		return c.placeChildren(n, first, b, l, slots)
	}
	n.setBox(first, b.bounds)
	if b.deferred {
		root := branch{bounds: b.bounds, first: b.first, count: b.count, depth: b.depth}
		c.grafts = append(c.grafts, graft{root, &n.children[first]})
	} else {
		n.children[first] = c.emit(b)
	}
	return 1, [width]uint32{inEveryOctant(first)}
}

// placeChildren is place for the two halves of b.
func (c *collapser) placeChildren(n *node, first int, b *branch, leftSlots, slots uint8) (int, [width]uint32) {
	nLeft, left := c.place(n, first, &c.branches[b.left], leftSlots)
	nRight, right := c.place(n, first+nLeft, &c.branches[b.left+1], slots-leftSlots)

	// The left half is the farther in the octants whose rays run down the axis.
	down := [3]uint32{0xf0f0f0f0, 0xff00ff00, 0xffff0000}[b.axis]
	var order [width]uint32
	for i := range nLeft {
		order[i] |= left[i] & down
		order[nRight+i] |= left[i] &^ down
	}
	for i := range nRight {
		order[nLeft+i] |= right[i] & down
		order[i] |= right[i] &^ down
	}
	return nLeft + nRight, order
}

func inEveryOctant(slot int) uint32 { return uint32(slot) * 0x11111111 }
