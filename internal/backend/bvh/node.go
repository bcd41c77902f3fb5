package bvh

import (
	"fmt"
	"unsafe"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// width is the number of children in a node.
const width = 16

// ref names a part of a tree. Its low bits are the kind, and the rest is an index.
type ref uint32

const (
	// The index of a node or a leaf counts cache lines in tree.words. A node has neither of these bits.
	leafBit  ref = 1 << 0 // a leaf of triangles
	otherBit ref = 1 << 1 // an instance in a scene, or a box in a mesh

	// quadsShift is the place of two bits: how many fours of vertices a leaf has, less one.
	quadsShift = 2
	indexShift = 4

	// endOfTree lies on the stack beneath the entries of each tree, and is an empty tree's root.
	endOfTree = ^leafBit

	maxIndex = 1<<(32-indexShift) - 1

	lineWords = 1 << indexShift
	nodeLines = int(unsafe.Sizeof(node{})) / 4 / lineWords
)

func otherRef(index uint32) ref { return ref(index)<<indexShift | otherBit }

func (r ref) isNode() bool { return r&(leafBit|otherBit) == 0 }

func (r ref) isLeaf() bool { return r&leafBit != 0 }

func (r ref) index() int { return int(r >> indexShift) }

// node is an inner node, eight cache lines long. Unused slots have empty boxes.
type node struct {
	// planes holds the children's boxes by axis, lower planes before upper.
	planes   [3][2][width]float32
	children [width]ref
	// order lists the slots from far to near, once for each octant of ray directions. The list for
	// an octant is in the orderBits bits from octant·orderBits up.
	order [width]uint32
}

const orderBits = 4

func inEveryOctant(slot int) uint32 { return uint32(slot) * 0x11111111 }

func (n *node) setBox(slot int, b box) {
	p := &n.planes
	p[0][0][slot], p[1][0][slot], p[2][0][slot] = b.lo.X, b.lo.Y, b.lo.Z
	p[0][1][slot], p[1][1][slot], p[2][1][slot] = -b.negHi.X, -b.negHi.Y, -b.negHi.Z
}

// tree is one level of the hierarchy, laid out for traversal. Its nodes come first, and then its leaves
// of triangles. One array holds both, so that a child can be prefetched without a look at its kind.
type tree struct {
	words []uint32
	root  ref
}

func (t *tree) node(r ref) *node { return (*node)(unsafe.Pointer(&t.words[r])) }

// makeLarge is make for arrays that rays read at random.
func makeLarge[T any](n int) []T { return memory.PreferHugePages(res.MakeLarge[T](n)) }

// layOut allocates a tree for a draft, with leafLines cache lines for its leaves, and writes the nodes.
// It calls place for each of the draft's leaves, from left to right, with the first line that is still
// free. That returns the leaf's ref, and how many lines it takes.
func layOut(d *draft, leafLines int, place func(l link, line int) (ref, int)) (tree, error) {
	if d.root.count == 0 {
		return tree{root: endOfTree}, nil
	}
	nextNode, nextLeaf := 0, 0
	for l := range d.links() {
		if l.isNode {
			nextLeaf += nodeLines
		}
	}
	// The assembly loads whole vectors from short rows, so the last leaf needs room behind it.
	lines := nextLeaf + leafLines + 1
	if lines > maxIndex {
		return tree{}, fmt.Errorf("a BVH needs %d bytes; the limit is 16 GiB", uint64(lines)*lineWords*4)
	}
	t := tree{words: makeLarge[uint32](lines * lineWords)}

	var write func(link) ref
	write = func(l link) ref {
		if !l.isNode {
			r, taken := place(l, nextLeaf)
			nextLeaf += taken
			return r
		}
		r := ref(nextNode) << indexShift
		nextNode += nodeLines
		n := t.node(r)
		for slot, c := range d.childrenOf(l) {
			n.setBox(slot, c.bounds)
			n.children[slot], n.order[slot] = write(c.link), c.order
		}
		for slot := int(l.count); slot < width; slot++ {
			n.setBox(slot, emptyBox())
			n.children[slot], n.order[slot] = endOfTree, inEveryOctant(slot)
		}
		return r
	}
	t.root = write(d.root)
	return t, nil
}

// eachLeaf calls visit for each leaf under r, of any kind, from left to right.
func (t *tree) eachLeaf(r ref, visit func(ref)) {
	switch {
	case r.isNode():
		for _, child := range &t.node(r).children {
			t.eachLeaf(child, visit)
		}
	case r != endOfTree:
		visit(r)
	}
}
