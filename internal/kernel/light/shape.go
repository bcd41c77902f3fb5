package light

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Shape is a primitive whose spheres or capsules emit. The round ends of a capsule are left to scattered rays:
// those of neighbouring segments coincide, and light samples would count each of them.
type Shape struct {
	Geometry uint32 // its place in its mesh
}

func (l *Shape) sample(world *geometry.World, e Emitter, p vec.Vec3, w *spectra.Wavelengths, u vec.Vec2, incident *Sample) {
	hit := geometry.Hit{Instance: e.Instance, Geometry: l.Geometry, Triangle: e.Triangle}
	var surface geometry.Surface
	surface.Locate(world, &hit)
	var sampler shapeSampler
	sampler.init(world.Table, &surface, p)
	ray := geometry.Ray{Origin: p, Direction: sampler.sample(u)}
	enter, leave := surface.Intersect(world.Table, ray)
	if found := enter < leave && enter > 0; !found {
		return
	}
	surface.PlaceAt(world.Table, ray.At(enter))
	emit(world, &surface, ray.Direction, false, enter, w, incident)
	incident.PDF, incident.density = sampler.pdf(&surface, ray.Direction), 0
}

// shapeSampler draws directions evenly from a rectangle of spherical coordinates that bounds a sphere or a
// capsule. The pole is along the capsule, which makes the rectangle tight for a line of any length.
type shapeSampler struct {
	pole, toward vec.Vec3 // toward is perpendicular to the pole, and has the azimuth 0
	halfWidth    float32  // in azimuth; 0 if the receiver is inside
	first, last  float32  // polar angles
}

func (s *shapeSampler) init(table *res.Table, surface *geometry.Surface, p vec.Vec3) {
	const margin = 4e-6 // radians, for the error of Atan2
	a, along, _ := surface.Corners()
	a = a.Sub(p)
	radius := surface.WorldRadius(table)
	s.pole, _ = vec.Basis(a.Scale(1 / max(a.Length(), 1/f32.Far)))
	if length := along.Length(); length > 1/f32.Far {
		s.pole = along.Scale(1 / length)
	}
	near, far := a.Dot(s.pole), a.Add(along).Dot(s.pole)
	across := a.Sub(s.pole.Scale(near))
	distance := across.Length()

	s.toward, _ = vec.Basis(s.pole)
	s.halfWidth = f32.Pi
	if distance > radius {
		s.toward, s.halfWidth = across.Scale(1/distance), angularRadius(radius, distance*distance)+margin
	} else if gap := max(near, -far, 0); gap*gap+distance*distance <= radius*radius {
		s.halfWidth = 0
	}
	nearAngle, nearRadius := f32.Atan2(distance, near), angularRadius(radius, distance*distance+near*near)
	farAngle, farRadius := f32.Atan2(distance, far), angularRadius(radius, distance*distance+far*far)
	s.first = max(min(nearAngle-nearRadius, farAngle-farRadius)-margin, 0)
	s.last = min(max(nearAngle+nearRadius, farAngle+farRadius)+margin, f32.Pi)
}

// angularRadius returns the angle between the centre and the outline of a sphere.
func angularRadius(radius, squaredDistance float32) float32 {
	return f32.Atan2(radius, f32.SafeSqrt(squaredDistance-radius*radius))
}

func (s *shapeSampler) sample(u vec.Vec2) vec.Vec3 {
	sinTheta, cosTheta := f32.SinCosTurn(f32.Lerp(s.first, s.last, u.X) / (2 * f32.Pi))
	sinPhi, cosPhi := f32.SinCosTurn((2*u.Y - 1) * s.halfWidth / (2 * f32.Pi))
	return s.pole.Scale(cosTheta).Add(s.toward.Scale(sinTheta * cosPhi)).Add(s.pole.Cross(s.toward).Scale(sinTheta * sinPhi))
}

// pdf returns the density of the direction wi, in which the placed surface lies.
func (s *shapeSampler) pdf(surface *geometry.Surface, wi vec.Vec3) float32 {
	onEnd := surface.Primitive.Shape.Variant() == geometry.CapsuleVariant && (surface.U == 0 || surface.U == 1)
	if onEnd || s.halfWidth == 0 {
		return 0
	}
	return 1 / max(2*s.halfWidth*(s.last-s.first)*wi.Cross(s.pole).Length(), 1e-18)
}
