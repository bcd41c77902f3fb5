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
	// spare is how many slots beyond the first it could use. The arrays are filled only so far.
	spare uint8
}

// choosePlans finds, from the leaves up, the wide tree whose nodes have the least surface area. The
// leaves are the same in every such tree, so they cost nothing.
func (t *binaryTree) choosePlans() {
	t.plans = append(t.plans[:0], make([]plan, len(t.branches))...)
	// A node also costs the area of a few average leaves, which keeps nearly empty ones out of the cache.
	root := &t.branches[0]
	memoryCost := 3 * root.bounds.area() * float64(t.leafSize) / float64(root.count)
	for i := len(t.branches) - 1; i >= 0; i-- {
		b, p := &t.branches[i], &t.plans[i]
		if b.left == 0 {
			continue
		}
		p.share(&t.plans[b.left], &t.plans[b.left+1], t.width)
		whole := b.bounds.area() + memoryCost + p.cost[p.spare]
		p.nodeLeftSlots = p.leftSlots[p.spare]
		for i := range p.spare + 1 {
			if whole <= p.cost[i] {
				p.cost[i], p.leftSlots[i] = whole, 0
			}
		}
	}
}

// share finds the cheapest division of each number of slots, up to most, between two children.
func (p *plan) share(left, right *plan, most int) {
	p.spare = min(left.spare+right.spare+1, uint8(most-1))
	p.cost[0] = math.Inf(1)
	for i := 1; i <= int(p.spare); i++ {
		p.cost[i] = math.Inf(1)
		for l := max(0, i-1-int(right.spare)); l <= min(i-1, int(left.spare)); l++ {
			if c := left.cost[l] + right.cost[i-1-l]; c < p.cost[i] {
				p.cost[i], p.leftSlots[i] = c, uint8(l+1)
			}
		}
	}
}

// graft is a deferred branch, and the child that awaits its subtree.
type graft struct {
	root  branch
	child int
}

// collapser writes out the wide tree that the plans describe.
type collapser struct {
	*binaryTree
	children []child
	grafts   []graft
}

// collapse returns the wide tree, and the gaps in it that deferred branches leave.
func (t *binaryTree) collapse() (*draft, []graft) {
	t.choosePlans()
	c := collapser{binaryTree: t, children: make([]child, 0, t.countChildren(0, 1)-1)}
	root := c.emit(0)
	return &draft{c.children, root}, c.grafts
}

// countChildren returns how many slots branch i and all below it take, when it is offered so many.
func (t *binaryTree) countChildren(i int32, slots uint8) int {
	p, left := &t.plans[i], t.branches[i].left
	if l := p.leftSlots[slots-1]; l != 0 {
		return t.countChildren(left, l) + t.countChildren(left+1, slots-l)
	}
	if l := p.nodeLeftSlots; l != 0 {
		return 1 + t.countChildren(left, l) + t.countChildren(left+1, p.spare+1-l)
	}
	return 1
}

// emit makes a leaf or a node of the whole of branch i.
func (c *collapser) emit(i int32) link {
	b, p := &c.branches[i], &c.plans[i]
	if b.left == 0 {
		return link{first: uint32(b.first), count: uint8(b.count), vertices: b.vertices}
	}
	var members [width]int32
	used, order := c.placeChildren(&members, 0, i, p.nodeLeftSlots, p.spare+1)
	first := len(c.children)
	c.children = c.children[:first+used]
	for slot, i := range members[:used] {
		member := &c.branches[i]
		c.children[first+slot] = child{bounds: member.bounds, order: order[slot]}
		if member.deferred {
			root := branch{bounds: member.bounds, first: member.first, count: member.count, depth: member.depth}
			c.grafts = append(c.grafts, graft{root, first + slot})
		} else {
			c.children[first+slot].link = c.emit(i)
		}
	}
	return link{first: uint32(first), count: uint8(used), isNode: true}
}

// place puts branch i among the members of a node from slot first on, using no more than the given number
// of slots. It returns how many it used, and their order in the form of node.order.
func (c *collapser) place(members *[width]int32, first int, i int32, slots uint8) (int, [width]uint32) {
	if l := c.plans[i].leftSlots[slots-1]; l != 0 {
		return c.placeChildren(members, first, i, l, slots)
	}
	members[first] = i
	return 1, [width]uint32{inEveryOctant(first)}
}

// placeChildren is place for the two halves of branch i.
func (c *collapser) placeChildren(members *[width]int32, first int, i int32, leftSlots, slots uint8) (int, [width]uint32) {
	b := &c.branches[i]
	nLeft, left := c.place(members, first, b.left, leftSlots)
	nRight, right := c.place(members, first+nLeft, b.left+1, slots-leftSlots)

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
