package light

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/sample"
)

// triangleSampler samples a triangle as seen from a point. If it looks large it is sampled by solid angle;
// otherwise by area, which is cheaper, nearly as even there, and safe in float32.
type triangleSampler struct {
	a, ab, ac  vec.Vec3 // its first corner, relative to the point, and its edges
	solidAngle float32  // 0 if it is sampled by area
}

// Between these solid angles, in steradians, spherical trigonometry is both accurate and worth it.
const (
	minSolidAngle = 0.1
	maxSolidAngle = 6.2
)

func (t *triangleSampler) init(surface *geometry.Surface, p vec.Vec3) {
	t.a, t.ab, t.ac = surface.Corners()
	t.a = t.a.Sub(p)
	t.solidAngle = 0

	// Van Oosterom and Strackee (1983): the tangent of half the solid angle is volume/spread.
	a, b, c := t.a, t.a.Add(t.ab), t.a.Add(t.ac)
	la, lb, lc := a.Length(), b.Length(), c.Length()
	volume := f32.Abs(a.Dot(t.ab.Cross(t.ac)))
	spread := la*lb*lc + a.Dot(b)*lc + a.Dot(c)*lb + b.Dot(c)*la
	// Near an edge both vanish, and their ratio is rounding noise.
	if volume > max(minSolidAngle/2*spread, 1e-3*la*lb*lc) {
		if angle := 2 * f32.Atan2(volume, spread); angle < maxSolidAngle {
			t.solidAngle = angle
		}
	}
}

// sample returns the weights of the second and third corners.
func (t *triangleSampler) sample(u vec.Vec2) vec.Vec2 {
	if t.solidAngle == 0 {
		return sample.Triangle(u)
	}
	wi := t.direction(u)
	across := wi.Cross(t.ac)
	inverse := -1 / t.ab.Dot(across)
	second := f32.Saturate(t.a.Dot(across) * inverse)
	return vec.V2(second, f32.Clamp(wi.Dot(t.a.Cross(t.ab))*inverse, 0, 1-second))
}

// direction is Arvo's "Stratified Sampling of Spherical Triangles" (1995): cut off the share u.X of
// the area with an arc from b, then choose a point of that arc. The cut is found from the formula for
// the solid angle, as in Peters, "BRDF Importance Sampling for Polygonal Lights" (2021).
func (t *triangleSampler) direction(u vec.Vec2) vec.Vec3 {
	a, b, c := t.a.Normalize(), t.a.Add(t.ab).Normalize(), t.a.Add(t.ac).Normalize()
	along := c.Sub(a.Scale(a.Dot(c))).Normalize() // the tangent at a of the arc to c
	sin, cos := f32.SinCosTurn(u.X * t.solidAngle / (4 * f32.Pi))

	// The cut meets that arc at an angle from a whose half has the tangent y/x.
	y, x := sin*(1+a.Dot(b)), cos*f32.Abs(a.Cross(along).Dot(b))-sin*along.Dot(b)
	cut := a.Scale(x*x - y*y).Add(along.Scale(2 * x * y)).Scale(1 / (x*x + y*y))

	chord := cut.Sub(b)
	full := 0.5 * chord.Dot(chord) // 1 - cos of the arc from b to the cut
	part := u.Y * full
	ratio := f32.Sqrt(u.Y * (2 - part) / max(2-full, 1e-12)) // of the two arcs' sines
	return b.Scale(1 - part).Add(chord.Add(b.Scale(full)).Scale(ratio))
}

// pdf returns the density, per solid angle at p, of the point of the surface in the direction wi.
func (t *triangleSampler) pdf(surface *geometry.Surface, p, wi vec.Vec3) float32 {
	if t.solidAngle > 0 {
		return 1 / t.solidAngle
	}
	toLight := surface.P.Sub(p)
	return min(2*toLight.Dot(toLight)/max(f32.Abs(t.ab.Cross(t.ac).Dot(wi)), 1/f32.Far), f32.Far)
}
