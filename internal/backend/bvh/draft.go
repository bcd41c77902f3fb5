package bvh

import "iter"

// draft is a wide tree as the builder leaves it, before it is laid out for a CPU or a GPU.
type draft struct {
	children []child
	root     link // has a count of 0 if the tree is empty
}

// link names a node, which is a run of a draft's children, or a leaf, which is a run of primitives.
type link struct {
	first    uint32
	count    uint8
	vertices uint8 // the distinct ones, in a leaf of triangles for the CPU
	isNode   bool
}

// child is one slot of a node.
type child struct {
	bounds box
	link
	// order is this slot's element of node.order.
	order uint32
}

// limits says what the nodes and leaves of a tree can hold.
type limits struct {
	width, leafSize int
	// geometries is set if a leaf also holds at most maxVertices distinct vertices of these.
	geometries []Geometry
}

// childrenOf returns the slots of a node.
func (d *draft) childrenOf(node link) []child { return d.children[node.first:][:node.count] }

// links yields the root and every child, in no particular order.
func (d *draft) links() iter.Seq[link] {
	return func(yield func(link) bool) {
		if d.root.count == 0 || !yield(d.root) {
			return
		}
		for i := range d.children {
			if !yield(d.children[i].link) {
				return
			}
		}
	}
}

// rooted returns a tree over prims whose root is a node, even if it has one leaf or none.
func (d *draft) rooted(prims []primitive) *draft {
	switch {
	case d.root.isNode:
		return d
	case d.root.count == 0:
		return &draft{root: link{isNode: true}}
	}
	return &draft{[]child{{bounds: bounds(prims), link: d.root}}, link{count: 1, isNode: true}}
}

// hull returns the boxes of the children of the root, which must be a node.
func (d *draft) hull() hull {
	h := make(hull, d.root.count)
	for i, c := range d.childrenOf(d.root) {
		h[i] = c.bounds
	}
	return h
}
