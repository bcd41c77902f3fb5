package bvh

import "github.com/metatron-render/metatron/internal/base/vec"

// width is the number of children in a node, and the most triangles in a leaf.
const width = 8

// ref names a node by its index or, with leafBit set, a run of primitives. The primitives are
// triangles or a single box in a mesh, and a single instance in a scene.
type ref uint32

const (
	leafBit   ref = 1 << 31
	countBits     = 3

	// endOfTree lies on the stack beneath the entries of each tree, and is an empty tree's root.
	endOfTree = ^ref(0)

	maxPrimitives = 1<<(31-countBits) - 1
)

func leafRef(first, count int) ref { return leafBit | ref(first<<countBits|(count-1)) }

func (r ref) isNode() bool { return r&leafBit == 0 }

// run returns the primitives of a leaf.
func (r ref) run() (first, count int) {
	return int(r &^ leafBit >> countBits), int(r%(1<<countBits)) + 1
}

// node is an inner node, four cache lines long. Unused slots have empty boxes.
type node struct {
	// planes holds the children's boxes by axis, lower planes before upper.
	planes   [3][2][width]float32
	children [width]ref
	// order lists the slots from far to near, once for each octant of ray directions. The list for
	// an octant is in the orderBits bits from octant·orderBits up.
	order [width]uint32
}

const orderBits = 4

func (n *node) box(slot int) box {
	p := &n.planes
	return box{
		lo:    vec.V3(p[0][0][slot], p[1][0][slot], p[2][0][slot]),
		negHi: vec.V3(p[0][1][slot], p[1][1][slot], p[2][1][slot]).Neg(),
	}
}

func (n *node) setBox(slot int, b box) {
	p := &n.planes
	p[0][0][slot], p[1][0][slot], p[2][0][slot] = b.lo.X, b.lo.Y, b.lo.Z
	p[0][1][slot], p[1][1][slot], p[2][1][slot] = -b.negHi.X, -b.negHi.Y, -b.negHi.Z
}

// tree is one level of the hierarchy. A tree that is a single leaf has no nodes.
type tree struct {
	nodes []node
	root  ref
}

// rooted returns a tree over prims whose root is a node, even if it has one leaf or none.
func (t tree) rooted(prims []primitive) tree {
	if t.root.isNode() {
		return t
	}
	var n node
	for slot := range width {
		n.setBox(slot, emptyBox())
		n.children[slot], n.order[slot] = endOfTree, inEveryOctant(slot)
	}
	n.setBox(0, bounds(prims))
	n.children[0] = t.root
	return tree{nodes: []node{n}}
}
