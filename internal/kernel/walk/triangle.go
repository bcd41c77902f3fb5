package walk

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
)

// intersect sets the distance, barycentrics and side of hit, if the ray meets the triangle with
// 0 < t < tMax. Its vectors have a component for each corner.
//
// The test is that of Woop, Benthin and Wald, "Watertight Ray/Triangle Intersection" (2013). It relies
// on a corner being projected alike in all of its triangles, and on the signs of the edge functions.
// The paper settles those in float64, which many GPUs lack.
//
//glsl:precise
func (tri *Triangle) intersect(r *ray, tMax float32, hit *geometry.Hit) bool {
	origin := r.rotated(r.origin)
	z := tri.Rows[r.zAxis].Sub(vec.Splat3(origin.Z))
	x := tri.Rows[(r.zAxis+1)%3].Sub(vec.Splat3(origin.X)).Sub(product(z, vec.Splat3(r.shear.X)))
	y := tri.Rows[(r.zAxis+2)%3].Sub(vec.Splat3(origin.Y)).Sub(product(z, vec.Splat3(r.shear.Y)))

	// Rounding is monotonic, so comparing rounded products can give a tie but never the wrong sign.
	p, q := product(yzx(x), zxy(y)), product(yzx(y), zxy(x))
	if (p.X < q.X || p.Y < q.Y || p.Z < q.Z) && (p.X > q.X || p.Y > q.Y || p.Z > q.Z) {
		return false
	}
	weights := edgeFunctions(x, y)
	sum := weights.X + weights.Y + weights.Z
	if sum == 0 || weights.Greatest() > 0 && weights.Neg().Greatest() > 0 {
		return false
	}
	weights = weights.Scale(1 / sum)
	t := weights.Dot(z) * r.shear.Z
	if !f32.IsFinite(t) || t <= 0 || t >= tMax {
		return false
	}
	hit.T, hit.U, hit.V, hit.Back = t, weights.Y, weights.Z, (sum > 0) == (r.shear.Z > 0)
	return true
}

// edgeFunctions returns the weight of each corner, up to a positive factor. They have the right signs,
// and stay accurate on slivers, where the products cancel.
//
//glsl:precise
func edgeFunctions(x, y vec.Vec3) vec.Vec3 {
	// A power of two brings the corners to about 1, so that no product leaves the range of float32.
	const exponent = 0x7f800000
	scale := f32.FromBits(0x7f000000 - f32.Bits(x.Abs().Max(y.Abs()).Greatest())&exponent)
	x, y = x.Scale(scale), y.Scale(scale)
	p, pError := exactProduct(yzx(x), zxy(y))
	q, qError := exactProduct(yzx(y), zxy(x))
	return p.Sub(q).Add(pError.Sub(qError))
}

// exactProduct returns a·b and what its rounding lost (Dekker, "A Floating-Point Technique for
// Extending the Available Precision", 1971). An fma would do, but Vulkan does not promise to fuse one.
//
//glsl:precise
func exactProduct(a, b vec.Vec3) (rounded, lost vec.Vec3) {
	aHigh, bHigh := highHalf(a), highHalf(b)
	aLow, bLow := a.Sub(aHigh), b.Sub(bHigh)
	rounded = product(a, b)
	return rounded, aHigh.Mul(bHigh).Sub(rounded).Add(aHigh.Mul(bLow)).Add(aLow.Mul(bHigh)).Add(aLow.Mul(bLow))
}

// highHalf keeps 12 of each component's 24 significant bits.
func highHalf(v vec.Vec3) vec.Vec3 {
	const kept = 0xfffff000
	return vec.V3(f32.FromBits(f32.Bits(v.X)&kept), f32.FromBits(f32.Bits(v.Y)&kept), f32.FromBits(f32.Bits(v.Z)&kept))
}

// product is a.Mul(b), with the conversions that forbid Go to fuse it into a sum.
//
//glsl:op *
func product(a, b vec.Vec3) vec.Vec3 {
	return vec.V3(float32(a.X*b.X), float32(a.Y*b.Y), float32(a.Z*b.Z))
}
