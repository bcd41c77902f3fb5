package bvh

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

const (
	// worldSlack is slack for rays in world space, which must also cover the rounding of their
	// transform to object space.
	worldSlack = 2 * slack

	// minSlope is the least that a direction's component counts as in box tests, as a fraction of the
	// greatest. It keeps reciprocals finite, and bends the ray by far less than slack.
	minSlope = 0x1p-32
)

// slabRay is a ray prepared for box tests. On each axis, it enters a slab at plane·inverse − near
// and leaves at plane·inverse − far. The fourth elements pad the arrays to vectors.
type slabRay struct {
	inverse, near, far [4]float32
	side               [4]uint32 // 1 where the ray runs down the axis and meets the upper plane first
	orderShift         uint32    // selects the ray's octant in node.order
	_                  [3]uint32
}

// set prepares the ray, thickened by relativeSlack·|origin|. It reports false if the ray is not
// finite, has no direction, or has one so short that distances overflow.
func (r *slabRay) set(origin, direction vec.Vec3, relativeSlack float32) bool {
	least, margin := minSlope*direction.Abs().Greatest(), relativeSlack*origin.Abs().Greatest()
	o, valid := components(origin), direction.IsFinite()
	r.orderShift = 0
	for axis, d := range components(direction) {
		side := math.Float32bits(d) >> 31
		sign := 1 - 2*float32(side)
		inverse := sign / max(f32.Abs(d), least)
		near, far := (o[axis]+sign*margin)*inverse, (o[axis]-sign*margin)*inverse
		r.inverse[axis], r.near[axis], r.far[axis], r.side[axis] = inverse, near, far, side
		r.orderShift += orderBits * side << axis
		valid = valid && f32.IsFinite(near) && f32.IsFinite(far)
	}
	return valid
}

// rayFrame is the frame in which a ray starts at zero and runs along z. The fourth elements pad the
// arrays to vectors.
type rayFrame struct {
	axes   [4]uint32  // a rotation of x, y, z that ends with the direction's greatest component
	origin [4]float32 // in that order
	shear  [4]float32 // dx/dz, dy/dz and 1/dz
}

func (f *rayFrame) set(origin, direction vec.Vec3) {
	switch size := direction.Abs(); {
	case size.X >= size.Y && size.X >= size.Z:
		f.axes = [4]uint32{1, 2, 0}
	case size.Y >= size.Z:
		f.axes = [4]uint32{2, 0, 1}
	default:
		f.axes = [4]uint32{0, 1, 2}
	}
	o, d := components(origin), components(direction)
	x, y, z := f.axes[0], f.axes[1], f.axes[2]
	inverse := 1 / d[z]
	f.origin = [4]float32{o[x], o[y], o[z]}
	f.shear = [4]float32{d[x] * inverse, d[y] * inverse, inverse}
}

// vector takes a direction to object space. The conversions forbid fused multiply-adds, which would
// set the result apart from the assembly's.
func (p *placement) vector(v vec.Vec3) vec.Vec3 {
	x, y, z := p.toObject[0], p.toObject[1], p.toObject[2]
	return vec.V3(
		float32(x.X*v.X)+float32(y.X*v.Y)+float32(z.X*v.Z),
		float32(x.Y*v.X)+float32(y.Y*v.Y)+float32(z.Y*v.Z),
		float32(x.Z*v.X)+float32(y.Z*v.Y)+float32(z.Z*v.Z),
	)
}

// point takes a position to object space. The translation is added last, which ray offsets rely on.
func (p *placement) point(v vec.Vec3) vec.Vec3 { return p.vector(v).Add(p.toObject[3]) }
