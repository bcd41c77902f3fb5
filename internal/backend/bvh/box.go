package bvh

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// slack bounds, as a fraction of |origin| + |vertex| in the maximum norm, how far the box test and
// the triangle test can disagree about where a ray is. In roundings of 2⁻²⁴, the shear accounts for
// seven, the distance for three and the box test for six.
const slack = 0x1p-20

// box is an axis-aligned box. Its upper corner is negated so that a union is all minima, which Go
// compiles to half the instructions of maxima.
type box struct{ lo, negHi vec.Vec3 }

// emptyBox returns the box that holds nothing and that no ray hits.
func emptyBox() box {
	inf := vec.Splat3(math.Float32frombits(0x7f800000))
	return box{inf, inf}
}

func pointBox(p vec.Vec3) box { return box{p, p.Neg()} }

func (b box) union(c box) box { return box{b.lo.Min(c.lo), b.negHi.Min(c.negHi)} }

func (b box) isEmpty() bool { return b.lo.X > -b.negHi.X }

// magnitude returns the greatest absolute coordinate of a box that is not empty.
func (b box) magnitude() float32 {
	m := b.lo.Min(b.negHi)
	return -min(m.X, m.Y, m.Z)
}

// grown moves every face outwards by margin, but not to infinity.
func (b box) grown(margin float32) box {
	m, limit := vec.Splat3(margin), vec.Splat3(math.MaxFloat32)
	return box{m.Sub(b.lo).Min(limit).Neg(), m.Sub(b.negHi).Min(limit).Neg()}
}

// centre returns half the centre, so that the difference of two cannot overflow.
func (b box) centre() vec.Vec3 { return b.lo.Scale(0.25).Sub(b.negHi.Scale(0.25)) }

// area returns half the surface area, in float64 because squares can leave the range of float32.
func (b box) area() float64 {
	x := float64(b.lo.X) + float64(b.negHi.X)
	y := float64(b.lo.Y) + float64(b.negHi.Y)
	z := float64(b.lo.Z) + float64(b.negHi.Z)
	return x*(y+z) + y*z
}

// components lets v be indexed by axis.
func components(v vec.Vec3) [3]float32 { return [3]float32{v.X, v.Y, v.Z} }
