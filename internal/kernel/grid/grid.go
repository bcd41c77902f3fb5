// Package grid reads sparse grids of voxels.
package grid

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// A grid is a dense array of blocks, each of which is a constant or 16³ bricks, each of which is a
// constant or 8³ voxels. In all three, z changes fastest.
const (
	BrickSide = 8
	BlockSide = 16 * BrickSide
)

// Node is a block or a brick.
type Node struct {
	First uint32  // where its parts start in the next level, or res.None if it is a constant
	Value float32 // that constant
}

// Grid is a scalar field with a value at each point of an integer lattice, and zero beyond its blocks.
type Grid struct {
	ToIndex        vec.Affine // from object space
	Size           [3]uint32  // in blocks
	Blocks, Bricks res.Buf[Node]
	Voxels         res.Buf[float32]

	Majorants Majorants
}

// At interpolates the field at a point of object space.
func (g *Grid) At(point vec.Vec3) (value float32) {
	p := g.ToIndex.Point(point)
	if within := min(p.X, p.Y, p.Z) >= 0 && p.Greatest() < 1<<24; !within {
		return 0
	}
	x, y, z := uint32(p.X), uint32(p.Y), uint32(p.Z)
	t := p.Sub(vec.V3(float32(x), float32(y), float32(z)))
	for corner := range uint32(8) {
		i, j, k := corner>>2, corner>>1&1, corner&1
		weight := f32.Abs((float32(1-i) - t.X) * (float32(1-j) - t.Y) * (float32(1-k) - t.Z))
		value += weight * g.Voxel(x+i, y+j, z+k)
	}
	return value
}

// Voxel returns the value at a point of the lattice.
func (g *Grid) Voxel(x, y, z uint32) float32 {
	if x/BlockSide >= g.Size[0] || y/BlockSide >= g.Size[1] || z/BlockSide >= g.Size[2] {
		return 0
	}
	node := *g.Blocks.At(g.Block(x, y, z))
	if node.First != res.None {
		node = *g.Bricks.At(node.First + Brick(x, y, z))
	}
	if node.First != res.None {
		return *g.Voxels.At(node.First + (x%8<<6 | y%8<<3 | z%8))
	}
	return node.Value
}

// Block returns the index of a voxel's block.
func (g *Grid) Block(x, y, z uint32) uint32 {
	return (x/BlockSide*g.Size[1]+y/BlockSide)*g.Size[2] + z/BlockSide
}

// Brick returns the index of a voxel's brick within its block.
func Brick(x, y, z uint32) uint32 { return x/BrickSide%16<<8 | y/BrickSide%16<<4 | z/BrickSide%16 }
