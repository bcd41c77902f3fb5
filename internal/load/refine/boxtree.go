package refine

import (
	"slices"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// boxTree finds the boxes that overlap a given one. They are sorted along a Morton curve, and each level
// bounds runs of the one below.
type boxTree struct {
	levels [][]rankedBox
	items  []uint32 // the index of each box of the lowest level
}

// rankedBox is a box with the greatest rank of what is in it.
type rankedBox struct {
	mesh.Box
	rank int
}

const fanOut = 4

func newBoxTree(boxes []rankedBox) *boxTree {
	all := mesh.EmptyBox()
	for _, b := range boxes {
		all = all.Extend(b.Min)
	}
	scale := 1023 / max(all.Max.Sub(all.Min).Greatest(), 1/f32.Far)
	keys := make([]uint64, len(boxes))
	for i, b := range boxes {
		keys[i] = morton(b.Min.Sub(all.Min).Scale(scale))<<32 | uint64(i)
	}
	slices.Sort(keys)

	t, level := &boxTree{items: make([]uint32, len(boxes))}, make([]rankedBox, len(boxes))
	for i, key := range keys {
		t.items[i], level[i] = uint32(key), boxes[uint32(key)]
	}
	for t.levels = append(t.levels, level); len(level) > fanOut; t.levels = append(t.levels, level) {
		var above []rankedBox
		for run := range slices.Chunk(level, fanOut) {
			union := run[0]
			for _, b := range run[1:] {
				union = rankedBox{union.Union(b.Box), max(union.rank, b.rank)}
			}
			above = append(above, union)
		}
		level = above
	}
	return t
}

// morton interleaves the ten bits of each coordinate.
func morton(p vec.Vec3) uint64 {
	spread := func(x float32) uint64 {
		v := uint64(x) & 1023
		v = (v | v<<16) & 0x030000ff
		v = (v | v<<8) & 0x0300f00f
		v = (v | v<<4) & 0x030c30c3
		return (v | v<<2) & 0x09249249
	}
	return spread(p.X) | spread(p.Y)<<1 | spread(p.Z)<<2
}

// each visits the boxes that overlap one and outrank it, until visit returns false. It reports whether it
// got to the end.
func (t *boxTree) each(b *rankedBox, visit func(item uint32) bool) bool {
	return t.eachBelow(len(t.levels)-1, 0, b, visit)
}

func (t *boxTree) eachBelow(depth, first int, b *rankedBox, visit func(item uint32) bool) bool {
	level := t.levels[depth]
	for i := first; i < min(first+fanOut, len(level)); i++ {
		switch n := &level[i]; {
		case n.rank <= b.rank || n.Min.X > b.Max.X || n.Max.X < b.Min.X || n.Min.Y > b.Max.Y || n.Max.Y < b.Min.Y || n.Min.Z > b.Max.Z || n.Max.Z < b.Min.Z:
		case depth == 0 && !visit(t.items[i]), depth > 0 && !t.eachBelow(depth-1, i*fanOut, b, visit):
			return false
		}
	}
	return true
}
