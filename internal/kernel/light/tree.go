package light

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/sample"
)

// Tree is a bounding hierarchy over punctual lights and emitting triangles, after Conty Estevez and
// Kulla, "Importance Sampling of Many Lights with Adaptive Tree Splitting" (2018).
type Tree struct {
	Nodes    res.Buf[Node] // the root is 0, and siblings are 2k - 1 and 2k
	Emitters res.Buf[Emitter]
	Leaves   res.Buf[uint32] // the node of each emitting triangle by its number, or res.None
}

// Leaf marks a [Node.Child] that is an index into [Tree.Emitters].
const Leaf = 1 << 31

// Node bounds where a group of emitters is, which way it shines and how strongly.
type Node struct {
	Center vec.Vec3
	Radius float32

	Axis                 vec.Vec3
	CosSpread, SinSpread float32 // every emitter's own axis is within this angle of Axis,
	CosEdge              float32 // and each emits only within this angle of its own axis (the paper's θo and θe)
	Intensity            float32 // the sum of their greatest intensities, in candela

	Child, Parent uint32 // Child is the first of two
}

// Importance estimates the irradiance at a receiver. It is 0 only if there can be none.
func (n *Node) Importance(r *Receiver) float32 {
	toLight := n.Center.Sub(r.P)
	d2, r2 := toLight.Dot(toLight), n.Radius*n.Radius
	if d2 <= r2 {
		return min(n.Intensity/max(d2, 0.25*r2, 1/f32.Far), f32.Far)
	}
	inverse := 1 / f32.Sqrt(d2)
	sinBound := n.Radius * inverse
	cosBound := f32.SafeSqrt(1 - sinBound*sinBound)

	cosAxis, cosNormal := -n.Axis.Dot(toLight)*inverse, r.cosine(toLight)*inverse
	sinAxis, sinNormal := f32.SafeSqrt(1-cosAxis*cosAxis), f32.SafeSqrt(1-cosNormal*cosNormal)
	sinBeyond := f32.AtLeast(sinAxis*n.CosSpread-cosAxis*n.SinSpread, 0) // of the angle beyond the spread
	cosEmission := cosSubClamped(cosSubClamped(cosAxis, sinAxis, n.CosSpread, n.SinSpread), sinBeyond, cosBound, sinBound)
	cosIncidence := cosSubClamped(cosNormal, sinNormal, cosBound, sinBound)
	cosines := r.LeastCosine + f32.Select(cosEmission > n.CosEdge, cosEmission*f32.AtLeast(cosIncidence, 0), 0)
	return min(n.Intensity*cosines*inverse*inverse, f32.Far)
}

// cosSubClamped returns cos(max(0, a - b)).
func cosSubClamped(cosA, sinA, cosB, sinB float32) float32 {
	return f32.Select(cosA >= cosB, 1, cosA*cosB+sinA*sinB)
}

// childProbabilities returns the probabilities of descending to each of two siblings. Both are 0 if neither can give light.
func (t *Tree) childProbabilities(r *Receiver, first uint32) (left, right float32) {
	left, right = t.Nodes.At(first).Importance(r), t.Nodes.At(first+1).Importance(r)
	if left+right < 1/f32.Far {
		return 0, 0
	}
	return left / (left + right), right / (left + right)
}

// Choose descends to a leaf by u. It returns the probability too, which is 0 if there is none.
func (t *Tree) Choose(r *Receiver, u float32) (node *Node, pmf float32) {
	node, pmf = t.Nodes.At(0), 1
	for node.Child&Leaf == 0 {
		child := node.Child
		left, right := t.childProbabilities(r, child)
		switch {
		case u < left:
			u, pmf = sample.Rescale(u, left), pmf*left
		case right > 0:
			u, pmf, child = sample.Rescale(u-left, right), pmf*right, child+1
		default:
			return node, 0
		}
		node = t.Nodes.At(child)
	}
	return node, pmf
}

// EmitterOf returns the emitter of a leaf.
func (t *Tree) EmitterOf(leaf *Node) Emitter { return *t.Emitters.At(leaf.Child &^ Leaf) }

// pmf returns the probability that [Tree.Choose] gives the emitting triangle with the given number.
func (t *Tree) pmf(r *Receiver, number uint32) float32 {
	node := *t.Leaves.At(number)
	if node == res.None {
		return 0
	}
	pmf := float32(1)
	for ; node != 0; node = t.Nodes.At(node).Parent {
		left, right := t.childProbabilities(r, (node-1)|1)
		if node&1 != 0 {
			pmf *= left
		} else {
			pmf *= right
		}
	}
	return pmf
}
