package sample

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Disc maps the unit square to the unit disc, uniformly.
func Disc(u vec.Vec2) vec.Vec2 {
	sin, cos := f32.SinCosTurn(u.Y)
	return vec.V2(cos, sin).Scale(f32.Sqrt(u.X))
}

// Cosine returns a direction with density cos θ/π about the unit normal n. It needs no frame: the
// points of a sphere that rests on the surface are seen with just that density.
func Cosine(n vec.Vec3, u vec.Vec2) vec.Vec3 {
	// The sphere is a shade too small, so that the sum cannot be zero.
	return n.Add(Sphere(u).Scale(0.99999)).Normalize()
}

// Sphere returns a direction with uniform density.
func Sphere(u vec.Vec2) vec.Vec3 {
	sin, cos := f32.SinCosTurn(u.Y)
	r := 2 * f32.Sqrt(u.X*(1-u.X))
	return vec.V3(r*cos, r*sin, 1-2*u.X)
}

// Triangle returns the weights of a triangle's second and third corners for a uniform point in it,
// after Heitz, "A Low-Distortion Map Between Triangle and Square" (2019).
func Triangle(u vec.Vec2) vec.Vec2 {
	return u.Offset(-0.5 * min(u.X, u.Y))
}

// Tent maps [0, 1) to [-1, 1) with density 1 - |x|.
func Tent(u float32) float32 {
	x := 2*u - 1
	return f32.Sign(x) * (1 - f32.Sqrt(1-f32.Abs(x)))
}

// Discrete picks among count outcomes, whose cumulative probabilities start at cdf[first] and end
// with 1. It also returns the place of u within the chosen step, which is uniform again.
func Discrete(cdf res.Buf[float32], first, count uint32, u float32) (index uint32, rest float32) {
	for count > 1 {
		half := count / 2
		index += half & AtMost(*cdf.At(first + index + half - 1), u)
		count -= half
	}
	var below float32
	if index > 0 {
		below = *cdf.At(first + index - 1)
	}
	return index, Rescale(u-below, *cdf.At(first + index)-below)
}

// AtMost returns all ones if a ≤ b, and else 0. Neither may be negative. A search that branched instead
// would be mispredicted half the time.
func AtMost(a, b float32) uint32 { return (f32.Bits(b)-f32.Bits(a))>>31 - 1 }

// Rescale stretches u, which is uniform in [0, width), back over [0, 1).
func Rescale(u, width float32) float32 { return min(u/width, f32.BelowOne) }

// PowerHeuristic is Veach's weight for a sample that was drawn with density pdf, when another
// strategy would have drawn it with density other. pdf must be positive.
func PowerHeuristic(pdf, other float32) float32 { return 1 / (1 + f32.Sqr(other/pdf)) }
