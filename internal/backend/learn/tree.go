package learn

import (
	"github.com/metatron-render/metatron/internal/kernel/guide"
)

const (
	// A cell has at most this many records, unless they cannot be parted.
	cellRecords = 2048
	// A cell's directions are fitted to the records of a group of cells around it, which has at most this many.
	groupRecords = 12000
)

const (
	maxDepth = 14
	maxCells = 1024
)

// tree is a k-d tree under construction. It sorts the records, so that every subtree has a run of them.
type tree struct {
	nodes  []guide.Node
	groups []group
	cells  int
	depth  int // of the deepest leaf
}

// group is a subtree, with the records of each of its cells.
type group struct {
	records   []record
	firstCell int
	cells     [][]record
}

func newTree(records []record) *tree {
	t := &tree{nodes: make([]guide.Node, 1)}
	t.build(0, records, 0, false)
	return t
}

func (t *tree) build(index uint32, records []record, depth int, grouped bool) {
	var node guide.Node
	middle := 0
	if len(records) > cellRecords && depth < maxDepth && len(t.nodes) < 2*maxCells-1 {
		node = splittingPlane(records)
		middle = partition(records, &node)
	}
	isLeaf := middle == 0 || middle == len(records)
	if !grouped && (isLeaf || len(records) <= groupRecords) {
		t.groups, grouped = append(t.groups, group{records: records, firstCell: t.cells}), true
	}
	if isLeaf {
		g := &t.groups[len(t.groups)-1]
		t.nodes[index], g.cells = guide.Node{Child: index, Cell: uint32(t.cells)}, append(g.cells, records)
		t.cells, t.depth = t.cells+1, max(t.depth, depth)
		return
	}
	node.Child = uint32(len(t.nodes))
	t.nodes = append(t.nodes, guide.Node{}, guide.Node{})
	t.nodes[index] = node
	t.build(node.Child, records[:middle], depth+1, grouped)
	t.build(node.Child+1, records[middle:], depth+1, grouped)
}

// splittingPlane returns the plane through the mean of the coordinate that varies most. Normals that differ
// are parted first, since the light on them does.
func splittingPlane(records []record) guide.Node {
	const sampled, normalVariance = 256, 0.08
	var sum, squares [6]float64
	var count float64
	origin := records[0].P
	for i := 0; i < len(records); i += len(records)/sampled + 1 {
		p, n := records[i].P.Sub(origin), records[i].N
		for axis, x := range [6]float32{p.X, p.Y, p.Z, n.X, n.Y, n.Z} {
			sum[axis], squares[axis] = sum[axis]+float64(x), squares[axis]+float64(x)*float64(x)
		}
		count++
	}
	variance := func(axis int) float64 {
		mean := sum[axis] / count
		return squares[axis]/count - mean*mean
	}
	widest := func(first int) int {
		best := first
		for axis := first + 1; axis < first+3; axis++ {
			if variance(axis) > variance(best) {
				best = axis
			}
		}
		return best
	}
	if axis := widest(3); variance(axis) > normalVariance {
		return guide.Node{Axis: uint32(axis), Threshold: guide.Ordered(float32(sum[axis] / count))}
	}
	axis := widest(0)
	return guide.Node{Axis: uint32(axis), Threshold: guide.Ordered(float32(sum[axis]/count) + [3]float32{origin.X, origin.Y, origin.Z}[axis])}
}

// partition puts the records of a node's first child first, and returns their number.
func partition(records []record, node *guide.Node) (middle int) {
	for i, r := range records {
		if node.Side(&r.key) == 0 {
			records[i], records[middle] = records[middle], r
			middle++
		}
	}
	return middle
}
