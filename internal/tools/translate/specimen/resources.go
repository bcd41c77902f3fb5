package specimen

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Node has every kind of field that device memory can hold, and gaps where Go pads.
type Node struct {
	Key     uint32
	Next    *Node
	Corner  vec.Vec3
	Faces   res.Buf[[3]uint32]
	Leaf    res.Tag[Leaf]
	_       [2]uint32
	Weights [2]Leaf
	Sum     uint32
}

// Leaf is a resource whose size is not a power of two.
type Leaf struct {
	Offset vec.Vec2
	Value  uint32
}

// Graph is what [Walk] works on.
type Graph struct {
	Nodes res.Buf[Node]
	Table *res.Table
}

func (l *Leaf) digest() uint32 { return mix(l.Value, uint32(l.Offset.Y)) }

func advance(n **Node) { *n = (*n).Next }

func follows(n **Node) bool { return *n != nil }

// Walk follows every path that leads from node i, and stores a digest in the node's Sum. The
// graph's floats must be small natural numbers, and its lists must end.
func Walk(g *Graph, i uint32) {
	node := g.Nodes.At(i)
	h := uint32(node.Corner.Z)
	for n := node; follows(&n); advance(&n) {
		h = mix(h, n.Key)
	}
	h += bit(follows(&node.Next))
	for k := range node.Faces.Len() {
		face := *node.Faces.At(k)
		h = mix(h, face[0]+node.Faces.At(k)[h%3])
	}
	if !node.Leaf.Empty() {
		h = mix(h, node.Leaf.In(g.Table).digest())
		h = mix(h, res.As[Leaf](res.Tag[Node](node.Leaf), g.Table).Value)
	}
	local := node.Weights[1]
	h = mix(h, local.digest()+node.Weights[node.Key&1].digest())
	duplicate := *node
	h = mix(h, duplicate.Faces.Len()+duplicate.Weights[0].Value+bit(duplicate.Next == node.Next))
	node.Weights[0] = Leaf{Value: h}
	node.Sum = bump(&node.Weights[0].Value)
}
