// Package guide holds what a job has learned of its scene: where light comes from, and where paths are worth
// their cost. Package learn fills it in from a pilot render, and it does not change afterwards. It steers only
// the sampling, so whatever it holds, the image is unbiased and its pixels are independent.
package guide

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Field is all that has been learned. The zero Field is empty.
type Field struct {
	Nodes  res.Buf[Node] // a k-d tree over positions and normals; the root is 0
	Cells  res.Buf[Cell] // its leaves
	Blocks res.Buf[Block]

	BlockSide, BlocksAcross uint32 // of the image's squares that Blocks describes
}

// Leaf marks a [Node.Child] that is an index into [Field.Cells].
const Leaf = 1 << 31

// Node is a plane in the space of positions and normals. Points on its negative side go to its second child.
type Node struct {
	Position, Normal vec.Vec3
	Offset           float32
	Child            uint32 // the first of two
}

// Cell describes the light on a patch of surface.
type Cell struct {
	// Probability is that of scattering by Directions, and not by the BSDF. It is 0 where that does not pay.
	Probability float32
	// Scattered and Direct are the root mean square of what a scattered ray and a light sample bring, for a
	// throughput of 1.
	Scattered, Direct float32

	Light      LightWarp
	Directions Histogram
}

// Block describes a square of the image.
type Block struct {
	Splits uint32  // how often each sample of its pixels splits in two
	Noise  float32 // the standard deviation of one path
}

// Empty reports whether nothing has been learned.
func (f *Field) Empty() bool { return f.Cells.Len() == 0 }

// IndexAt returns the index of the cell of a point with the normal n.
func (f *Field) IndexAt(p, n vec.Vec3) uint32 {
	node := f.Nodes.At(0)
	for node.Child&Leaf == 0 {
		node = f.Nodes.At(node.Child + f32.Bits(node.Position.Dot(p)+node.Normal.Dot(n)-node.Offset)>>31)
	}
	return node.Child &^ Leaf
}

// BlockAt returns the block of a pixel.
func (f *Field) BlockAt(x, y uint32) *Block {
	return f.Blocks.At(y/f.BlockSide*f.BlocksAcross + x/f.BlockSide)
}
