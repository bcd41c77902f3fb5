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
func (tri *Triangle) intersect(r *ray, tMax float32, hit *geometry.Hit) bool {
	origin, b := r.rotated(r.origin), barrier(tri.Geometry&neverSet)
	z := b.keep(tri.Rows[r.zAxis].Sub(vec.Splat3(origin.Z)))
	x := b.keep(tri.Rows[(r.zAxis+1)%3].Sub(vec.Splat3(origin.X))).Sub(b.keep(z.Scale(r.shear.X)))
	y := b.keep(tri.Rows[(r.zAxis+2)%3].Sub(vec.Splat3(origin.Y))).Sub(b.keep(z.Scale(r.shear.Y)))
	x, y = b.keep(x), b.keep(y)

	// Rounding is monotonic, so comparing rounded products can give a tie but never the wrong sign.
	p, q := yzx(x).Mul(zxy(y)), yzx(y).Mul(zxy(x))
	if (p.X < q.X || p.Y < q.Y || p.Z < q.Z) && (p.X > q.X || p.Y > q.Y || p.Z > q.Z) {
		return false
	}
	weights := edgeFunctions(x, y, b)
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
func edgeFunctions(x, y vec.Vec3, b barrier) vec.Vec3 {
	// A power of two brings the corners to about 1, so that no product leaves the range of float32.
	const exponent = 0x7f800000
	scale := f32.FromBits(0x7f000000 - f32.Bits(x.Abs().Max(y.Abs()).Greatest())&exponent)
	x, y = b.keep(x.Scale(scale)), b.keep(y.Scale(scale))
	p, pError := exactProduct(yzx(x), zxy(y), b)
	q, qError := exactProduct(yzx(y), zxy(x), b)
	return b.keep(p.Sub(q)).Add(b.keep(pError.Sub(qError)))
}

// exactProduct returns x·y and what its rounding lost (Dekker, "A Floating-Point Technique for
// Extending the Available Precision", 1971). An fma would do, but Vulkan does not promise to fuse one.
func exactProduct(x, y vec.Vec3, b barrier) (rounded, lost vec.Vec3) {
	xHigh, yHigh := highHalf(x), highHalf(y)
	xLow, yLow := b.keep(x.Sub(xHigh)), b.keep(y.Sub(yHigh))
	rounded = b.keep(x.Mul(y))

	// These products are exact, so it does not matter whether they are fused with the sums.
	lost = b.keep(xHigh.Mul(yHigh).Sub(rounded))
	lost = b.keep(lost.Add(xHigh.Mul(yLow)))
	lost = b.keep(lost.Add(xLow.Mul(yHigh)))
	return rounded, b.keep(lost.Add(xLow.Mul(yLow)))
}

// highHalf keeps 12 of each component's 24 significant bits.
func highHalf(v vec.Vec3) vec.Vec3 {
	const kept = 0xfffff000
	return vec.V3(f32.FromBits(f32.Bits(v.X)&kept), f32.FromBits(f32.Bits(v.Y)&kept), f32.FromBits(f32.Bits(v.Z)&kept))
}

// barrier is a zero that comes from memory, so that no compiler knows its value.
//
// It does the job of GLSL's precise, which SPIRV-Cross turns into calls that Metal must not optimise.
type barrier uint32

// keep returns v by way of an integer operation. The arithmetic that gave v is therefore rounded, and can be
// neither fused nor reordered with any that uses it.
func (b barrier) keep(v vec.Vec3) vec.Vec3 {
	return vec.V3(f32.FromBits(f32.Bits(v.X)^uint32(b)), f32.FromBits(f32.Bits(v.Y)^uint32(b)), f32.FromBits(f32.Bits(v.Z)^uint32(b)))
}
