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

	Depth                   uint32 // of the tree's deepest leaf
	BlockSide, BlocksAcross uint32 // of the image's squares that Blocks describes
}

// Node parts the space of positions and normals along one axis. Points below its threshold go to its second child.
//
// A leaf is its own first child, with a threshold of 0. Every search can then take the same number of steps, so a CPU
// predicts its end and overlaps it with the next one.
type Node struct {
	Axis      uint32 // an index into [Key]
	Threshold uint32
	Child     uint32 // the first of two
	Cell      uint32 // of a leaf
}

// Key is a position and a normal, as integers that are in the same order as the coordinates.
type Key [6]uint32

// NewKey returns the key of a point with the normal n.
func NewKey(p, n vec.Vec3) Key {
	return Key{Ordered(p.X), Ordered(p.Y), Ordered(p.Z), Ordered(n.X), Ordered(n.Y), Ordered(n.Z)}
}

// Ordered returns a 31-bit integer that grows with x. A search waits less for integers than for floats.
func Ordered(x float32) uint32 {
	bits := f32.Bits(x)
	return (bits ^ (uint32(int32(bits)>>31) | 1<<31)) >> 1
}

// Side returns which child a key belongs to: 0 or 1.
func (n *Node) Side(key *Key) uint32 { return (key[n.Axis] - n.Threshold) >> 31 }

// Cell describes the light on a patch of surface. It fills whole cache lines.
type Cell struct {
	Directions Histogram
	// Probability is that of scattering by Directions, and not by the BSDF. It is 0 where that does not pay.
	Probability float32
	// Scattered and Direct are the root mean square of what a scattered ray and a light sample bring, for a
	// throughput of 1.
	Scattered, Direct float32

	Light LightWarp
	_     [8]uint32
}

// Prefetch starts to fetch what a vertex reads first of its cell.
func (c *Cell) Prefetch() {
	res.Prefetch(&c.Probability)
	res.Prefetch(&c.Light.Rows)
	res.Prefetch(&c.Directions.Rows)
	for row := uint32(1); row < WarpSide; row += 2 {
		res.Prefetch(&c.Light.Columns[row])
	}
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
	key, node := NewKey(p, n), f.Nodes.At(0)
	for range f.Depth {
		node = f.Nodes.At(node.Child + node.Side(&key))
	}
	return node.Cell
}

// BlockAt returns the block of a pixel.
func (f *Field) BlockAt(x, y uint32) *Block {
	return f.Blocks.At(y/f.BlockSide*f.BlocksAcross + x/f.BlockSide)
}
