package mesh

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// Box is an axis-aligned bounding box.
type Box struct{ Min, Max vec.Vec3 }

// EmptyBox returns the box that contains nothing.
func EmptyBox() Box { return Box{vec.Splat3(f32.Far), vec.Splat3(-f32.Far)} }

// BoundsOf returns the box around the positions that are finite and within [MaxCoordinate].
func BoundsOf(positions []vec.Vec3) Box {
	b := EmptyBox()
	for _, p := range positions {
		if inRange(p) {
			b = b.Extend(p)
		}
	}
	return b
}

// Empty reports whether the box contains no point.
func (b Box) Empty() bool { return b.Min.X > b.Max.X }

// Extend returns the smallest box that contains b and p.
func (b Box) Extend(p vec.Vec3) Box { return Box{b.Min.Min(p), b.Max.Max(p)} }

// Union returns the smallest box that contains both boxes.
func (b Box) Union(other Box) Box { return Box{b.Min.Min(other.Min), b.Max.Max(other.Max)} }

// Corner returns one of the eight corners. Bits 0, 1 and 2 of i choose the maximum in X, Y and Z.
func (b Box) Corner(i int) vec.Vec3 {
	ends := [2]vec.Vec3{b.Min, b.Max}
	return vec.V3(ends[i&1].X, ends[i>>1&1].Y, ends[i>>2].Z)
}

// Transformed returns the bounds of the box after a transform.
func (b Box) Transformed(m *vec.Affine) Box {
	moved := EmptyBox()
	for corner := 0; corner < 8 && !b.Empty(); corner++ {
		moved = moved.Extend(m.Point(b.Corner(corner)))
	}
	return moved
}

// Grown returns the box with a margin on every side.
func (b Box) Grown(margin float32) Box {
	return Box{b.Min.Sub(vec.Splat3(margin)), b.Max.Add(vec.Splat3(margin))}
}

// Overlaps reports whether two boxes have a point in common.
func (b Box) Overlaps(other Box) bool {
	return b.Min.Max(other.Min).Sub(b.Max.Min(other.Max)).Greatest() <= 0
}
