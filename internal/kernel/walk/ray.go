package walk

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

const (
	// slack bounds how far the box test and the triangle test can disagree about where a ray is, as a
	// fraction of the distance from its origin. It is 64 roundings. They need about 30, given that
	// Vulkan lets a division be off by 5.
	slack = 0x1p-18
	// transformSlack is the ray's share of the error in taking it to object space, as a fraction of
	// |origin|. The instance's share is in its box.
	transformSlack = 0x1p-19
	// minSlope is the least that a direction's component counts as in box tests, as a fraction of the
	// greatest. It keeps reciprocals finite, and bends the ray by one rounding.
	minSlope = 0x1p-24
)

// ray is a ray in the space of one tree, prepared for its tests.
type ray struct {
	origin, inverse vec.Vec3
	thickness       float32
	octant          uint32 // a bit for each axis that the ray runs down

	// The triangle test rotates the axes until the direction's greatest component is z.
	zAxis uint32
	shear vec.Vec3 // dx/dz, dy/dz and 1/dz
}

// set reports false if the ray is not finite, has no direction, or has one so short that distances overflow.
func (r *ray) set(origin, direction vec.Vec3, thickness float32) bool {
	size := direction.Abs()
	least := minSlope * size.Greatest()
	r.origin, r.thickness = origin, thickness
	r.inverse = vec.V3(
		f32.Sign(direction.X)/max(size.X, least),
		f32.Sign(direction.Y)/max(size.Y, least),
		f32.Sign(direction.Z)/max(size.Z, least),
	)
	r.octant = f32.Bits(direction.X)>>31 | f32.Bits(direction.Y)>>31<<1 | f32.Bits(direction.Z)>>31<<2

	r.zAxis = 2
	if size.X >= max(size.Y, size.Z) {
		r.zAxis = 0
	} else if size.Y >= size.Z {
		r.zAxis = 1
	}
	d, inverseZ := r.rotated(direction), r.rotated(r.inverse).Z
	r.shear = vec.V3(d.X*inverseZ, d.Y*inverseZ, inverseZ)
	return origin.IsFinite() && direction.IsFinite() && least > 0 && r.inverse.IsFinite()
}

func (r *ray) rotated(v vec.Vec3) vec.Vec3 {
	if r.zAxis == 0 {
		return yzx(v)
	}
	if r.zAxis == 1 {
		return zxy(v)
	}
	return v
}

func yzx(v vec.Vec3) vec.Vec3 { return vec.V3(v.Y, v.Z, v.X) }
func zxy(v vec.Vec3) vec.Vec3 { return vec.V3(v.Z, v.X, v.Y) }
