// Package voxels lays a NanoVDB grid out for the kernel, with its majorants.
package voxels

import (
	"fmt"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/format/nanovdb"
	"github.com/metatron-render/metatron/internal/kernel/grid"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

const (
	// maxBlocks bounds a grid to about 32,768 voxels a side.
	maxBlocks = 1 << 24
	// maxCells bounds the majorants along each axis.
	maxCells = 64
)

// region is a cube of voxels, by its corner in the kernel's lattice.
type region struct {
	corner [3]uint32
	side   uint32
	value  float32       // of a tile
	voxels *[512]float32 // of a leaf
}

// New converts a grid. Negative values become zero.
func New(pool *res.Pool, source *nanovdb.Grid) (*grid.Grid, error) {
	// The lists of regions and of their corners grow by appending.
	if err := memory.Check("the voxels", memory.Of[region](4*(len(source.Leaves)+len(source.Tiles)))); err != nil {
		return nil, err
	}
	regions, origin, size := regionsOf(source)
	if blocks := size[0] * size[1] * size[2]; blocks > maxBlocks || max(size[0], size[1], size[2]) > 1<<24/grid.BlockSide {
		return nil, fmt.Errorf("grid %q spans %.0f blocks of %d³ voxels, past the limit of %d", source.Name, blocks, grid.BlockSide, maxBlocks)
	}
	toIndex := source.IndexToWorld.Inverse()
	toIndex.Origin = toIndex.Origin.Sub(origin)
	if !toIndex.Within(1e18) {
		return nil, fmt.Errorf("the transform of grid %q is out of range", source.Name)
	}
	g := grid.Grid{ToIndex: toIndex.Affine(), Size: [3]uint32{uint32(size[0]), uint32(size[1]), uint32(size[2])}}

	if err := memory.Check("the voxels", memory.Of[grid.Node](int(size[0]*size[1]*size[2]))+memory.Of[nanovdb.Leaf](len(source.Leaves))); err != nil {
		return nil, err
	}
	blocks := slices.Repeat([]grid.Node{{First: res.None, Value: max(source.Background, 0)}}, int(g.Size[0]*g.Size[1]*g.Size[2]))
	var bricks []grid.Node
	voxels := make([]float32, 0, 512*len(source.Leaves))
	for _, r := range regions {
		node := grid.Node{First: res.None, Value: r.value}
		if r.side >= grid.BlockSide {
			each(r.corner, r.side/grid.BlockSide, grid.BlockSide, func(x, y, z uint32) { blocks[g.Block(x, y, z)] = node })
			continue
		}
		if r.voxels != nil {
			node.First = uint32(len(voxels))
			for _, value := range r.voxels {
				voxels = append(voxels, max(value, 0))
			}
		}
		block := &blocks[g.Block(r.corner[0], r.corner[1], r.corner[2])]
		if block.First == res.None {
			grown, err := memory.Append("the voxels", bricks, slices.Repeat([]grid.Node{*block}, 16*16*16)...)
			if err != nil {
				return nil, err
			}
			bricks, block.First = grown, uint32(len(bricks))
		}
		bricks[block.First+grid.Brick(r.corner[0], r.corner[1], r.corner[2])] = node
	}
	g.Blocks, g.Bricks, g.Voxels = res.NewBuf(pool, blocks), res.NewBuf(pool, bricks), res.NewBuf(pool, voxels)
	g.Majorants = majorants(pool, regions, toIndex)
	return res.New(pool, g), nil
}

// regionsOf returns a grid's regions in a lattice that starts at least a brick before them, with that
// start and the lattice's size in blocks.
func regionsOf(source *nanovdb.Grid) (regions []region, origin, size xform.Vector) {
	var corners [][3]int32
	for i := range source.Leaves {
		regions, corners = append(regions, region{side: grid.BrickSide, voxels: &source.Leaves[i].Values}), append(corners, source.Leaves[i].Origin)
	}
	for _, tile := range source.Tiles {
		regions, corners = append(regions, region{side: uint32(tile.Size), value: max(tile.Value, 0)}), append(corners, tile.Origin)
	}
	for axis := range origin {
		var lo, hi float64
		for i, corner := range corners {
			if at := float64(corner[axis]); i == 0 {
				lo, hi = at, at+float64(regions[i].side)
			} else {
				lo, hi = min(lo, at), max(hi, at+float64(regions[i].side))
			}
		}
		origin[axis] = math.Floor((lo-1)/grid.BlockSide) * grid.BlockSide
		size[axis] = math.Ceil((hi - origin[axis]) / grid.BlockSide)
		for i, corner := range corners {
			regions[i].corner[axis] = uint32(float64(corner[axis]) - origin[axis])
		}
	}
	return regions, origin, size
}

// each visits count³ points that are step apart.
func each(corner [3]uint32, count, step uint32, visit func(x, y, z uint32)) {
	for i := range count * count * count {
		visit(corner[0]+i/(count*count)*step, corner[1]+i/count%count*step, corner[2]+i%count*step)
	}
}

// majorants bounds the interpolated field, in which a voxel reaches to the lattice points on either side.
func majorants(pool *res.Pool, regions []region, toIndex xform.Transform) grid.Majorants {
	var lo, hi [3]uint32
	for i, r := range regions {
		for axis, at := range r.corner {
			if i == 0 {
				lo[axis] = at - 1
			}
			lo[axis], hi[axis] = min(lo[axis], at-1), max(hi[axis], at+r.side)
		}
	}
	side := max((max(hi[0]-lo[0], hi[1]-lo[1], hi[2]-lo[2])+maxCells-1)/maxCells, 4)
	cellOf := func(x, y, z uint32) vec.Vec3 {
		return vec.V3(float32((x-lo[0])/side), float32((y-lo[1])/side), float32((z-lo[2])/side))
	}
	toIndex.Origin = toIndex.Origin.Sub(xform.Vector{float64(lo[0]), float64(lo[1]), float64(lo[2])})
	shrink := 1 / float64(side)
	m := grid.Majorants{
		ToCell: xform.Transform{X: xform.Vector{shrink, 0, 0}, Y: xform.Vector{0, shrink, 0}, Z: xform.Vector{0, 0, shrink}}.Mul(toIndex).Affine(),
		Size:   cellOf(hi[0], hi[1], hi[2]).Add(vec.Splat3(1)),
	}
	values := make([]float32, int(m.Size.X*m.Size.Y*m.Size.Z))
	raise := func(x, y, z, extent uint32, value float32) {
		from, to := cellOf(x-1, y-1, z-1), cellOf(x+extent-1, y+extent-1, z+extent-1)
		for c := from; c.X <= to.X; c.X++ {
			for c.Y = from.Y; c.Y <= to.Y; c.Y++ {
				for c.Z = from.Z; c.Z <= to.Z; c.Z++ {
					values[m.Index(c)] = max(values[m.Index(c)], value)
				}
			}
		}
	}
	for _, r := range regions {
		if r.voxels == nil {
			raise(r.corner[0], r.corner[1], r.corner[2], r.side, r.value)
			continue
		}
		i := 0
		each(r.corner, grid.BrickSide, 1, func(x, y, z uint32) {
			if i++; r.voxels[i-1] > 0 {
				raise(x, y, z, 1, r.voxels[i-1])
			}
		})
	}
	m.Values = res.NewBuf(pool, values)
	return m
}
