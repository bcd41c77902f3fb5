// Package manifold holds the geometry of connecting to a light through glass. Package path traces the rays.
//
// Manifold next-event estimation (Hanika et al. 2015) moves the vertices of a chain of refractions until
// each obeys Snell's law. Here the only unknown is the direction in which the chain leaves the lit point. A
// ray is traced through the glass with its differentials (Igehy 1999), and Newton's method corrects that
// direction by how far the ray misses the light. So the state is the same size for any number of
// interfaces, which suits a GPU, and the last Jacobian is the generalised geometry term.
package manifold

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/material"
)

// Beam is how a ray changes as its first direction turns about two perpendicular axes.
type Beam struct{ a, b differential }

// differential is the derivative of a ray by an angle.
type differential struct{ origin, direction vec.Vec3 }

// Start makes the beam of a ray that leaves a fixed point in the direction wi.
func (b *Beam) Start(wi vec.Vec3) {
	x, y := vec.Basis(wi)
	b.a, b.b = differential{direction: x}, differential{direction: y}
}

// Transfer takes the beam along its ray to a plane with the normal n, at the distance t.
func (b *Beam) Transfer(direction vec.Vec3, t float32, n vec.Vec3) {
	b.a.origin, b.b.origin = b.a.onPlane(direction, t, n), b.b.onPlane(direction, t, n)
}

func (d differential) at(t float32) vec.Vec3 { return d.origin.Add(d.direction.Scale(t)) }

func (d differential) onPlane(direction vec.Vec3, t float32, n vec.Vec3) vec.Vec3 {
	p := d.at(t)
	return p.Sub(direction.Scale(p.Dot(n) / direction.Dot(n)))
}

// CrossSection returns the beam's area across its ray at the distance t, for each steradian at its start.
func (b *Beam) CrossSection(direction vec.Vec3, t float32) float32 {
	return finite(b.a.at(t).Cross(b.b.at(t)).Dot(direction))
}

// SolidAngle returns the beam's solid angle, for each steradian at its start.
func (b *Beam) SolidAngle(direction vec.Vec3) float32 {
	return finite(b.a.direction.Cross(b.b.direction).Dot(direction))
}

// finite returns the size of a determinant, or 0 if that has overflowed, as no walk would then succeed.
func finite(determinant float32) float32 {
	if !f32.IsFinite(determinant) {
		return 0
	}
	return f32.Abs(determinant)
}

// Interface is a point where a chain meets glass.
type Interface struct {
	Facet bsdf.Facet
	Patch material.Patch
	Ng    vec.Vec3 // the geometric normal, on the side that the ray comes from
}

// Scatter takes the beam, which has been transferred to the surface s, through an interface there. It
// returns the ray's new direction, and reports whether there is one.
func (b *Beam) Scatter(s *geometry.Surface, at *Interface, wo vec.Vec3) (wi vec.Vec3, ok bool) {
	wi, _, weight := at.Facet.Scatter(wo, at.Patch.Normal, at.Ng)
	if weight <= 0 {
		return wi, false
	}
	// These are the gradients of the barycentric coordinates.
	_, ab, ac := s.Corners()
	gradU, gradV := ac.Cross(s.N), s.N.Cross(ab)
	gradU, gradV = gradU.Scale(1/gradU.Dot(ab)), gradV.Scale(1/gradV.Dot(ac))
	for range uint32(2) {
		dNormal := at.Patch.DNdU.Scale(b.a.origin.Dot(gradU)).Add(at.Patch.DNdV.Scale(b.a.origin.Dot(gradV)))
		b.a.direction = at.derivative(wo, wi, b.a.direction.Neg(), dNormal)
		b.a, b.b = b.b, b.a
	}
	return wi, true
}

// derivative returns how wi changes with wo and the normal. A forward difference of the BSDF's own function
// keeps the two alike in every case, such as that of a normal that has been bent.
func (at *Interface) derivative(wo, wi, dWo, dNormal vec.Vec3) vec.Vec3 {
	const angle = 5e-4 // about the square root of float32's precision
	step := angle / f32.Sqrt(max(dWo.Dot(dWo), dNormal.Dot(dNormal), 1/f32.Far))
	near, _, _ := at.Facet.Scatter(wo.Add(dWo.Scale(step)).Normalize(), at.Patch.Normal.Add(dNormal.Scale(step)).Normalize(), at.Ng)
	return near.Sub(wi).Scale(1 / step)
}

// Aim is how well a chain meets its target.
type Aim struct {
	Miss float32  // the distance from the target; for a distant one, the chord between the directions
	Hit  bool     // whether that is within rounding
	Step vec.Vec3 // Newton's correction of the first direction

	// Spread is the beam's cross-section at the target, or its solid angle at a distant one, for each
	// steradian at its start.
	Spread float32
	// Uncertainty is the angle within which the corrected first direction is known, after a hit.
	Uncertainty float32
}

// A chain hits its target if its last ray misses that by less than the first of these angles, and its first
// direction needs less correction than the second. Near a focus, the latter is the harder.
const (
	angularTolerance = 2e-4
	stepTolerance    = 1e-3
)

// Aim measures the last ray of a chain that left in the direction wi. That ray's origin is uncertain by
// offset. It reports false if the beam has collapsed, so that there is no step.
func (b *Beam) Aim(wi vec.Vec3, last geometry.Ray, offset float32, target *light.Target, aim *Aim) bool {
	d, tolerance := last.Direction, float32(angularTolerance)
	ja, jb := b.a.direction, b.b.direction // the Jacobian's columns
	miss := d.Sub(target.P)
	if !target.Distant {
		t := max(target.P.Sub(last.Origin).Dot(d), 0)
		ja, jb = b.a.at(t), b.b.at(t)
		miss, tolerance = last.Origin.Sub(target.P).Add(d.Scale(t)), angularTolerance*t+8*offset
	}

	// Solve in the plane across the ray, by Cramer's rule.
	determinant := ja.Cross(jb).Dot(d)
	x, y := vec.Basis(wi)
	aim.Step = x.Scale(jb.Cross(miss).Dot(d)).Add(y.Scale(miss.Cross(ja).Dot(d))).Scale(1 / determinant)
	aim.Miss, aim.Spread = miss.Length(), f32.Abs(determinant)

	size := f32.Sqrt(ja.Dot(ja) + jb.Dot(jb))
	tolerance += 4 * f32.Epsilon * size // the first direction is rounded too
	aim.Hit = aim.Miss <= tolerance && aim.Step.Length() <= stepTolerance
	aim.Uncertainty = f32.Clamp(0.25*tolerance*size/aim.Spread, 1e-5, stepTolerance)
	return aim.Step.IsFinite() && aim.Spread > 1/f32.Far
}
