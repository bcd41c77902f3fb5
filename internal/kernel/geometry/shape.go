package geometry

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Shape is the kind of resource that gives a primitive's elements a form other than triangles. Each has
// a box in the acceleration structure, and is intersected by the kernel.
type Shape struct{}

// The variants of [Shape]. Both are of the type [Round].
const (
	SphereVariant  uint32 = iota // around an element's first corner
	CapsuleVariant               // from its first corner to its second
)

// Round is everything within a distance of a point or a segment.
type Round struct{ Radius float32 }

// IsShape reports whether the surface is of a [Shape].
func (s *Surface) IsShape() bool {
	return feature.Compiled(feature.Shapes) && !s.Primitive.Shape.Empty()
}

// WorldRadius returns the radius of the shape that has been located. Its instance's scale is uniform.
func (s *Surface) WorldRadius(table *res.Table) float32 {
	return res.As[Round](s.Primitive.Shape, table).Radius * s.Instance.ToWorld.X.XYZ().Length()
}

// Intersect returns where a world ray enters and leaves the shape that has been located. It misses if
// the first is not less than the second.
func (s *Surface) Intersect(table *res.Table, ray Ray) (enter, leave float32) {
	radius, a := res.As[Round](s.Primitive.Shape, table).Radius, *s.Primitive.Positions.At(s.A)
	origin, direction := s.Instance.ToObject.Point(ray.Origin).Sub(a), s.Instance.ToObject.Vector(ray.Direction)
	switch s.Primitive.Shape.Variant() {
	case SphereVariant:
		return ball(origin, direction, radius)
	default:
		return capsule(origin, direction, s.Primitive.Positions.At(s.B).Sub(a), radius)
	}
}

// ball intersects a sphere at the origin. Measuring from the ray's nearest point keeps a small sphere
// round from afar (Haines et al., "Precision Improvements for Ray/Sphere Intersection", 2019).
func ball(origin, direction vec.Vec3, radius float32) (enter, leave float32) {
	inverse := 1 / max(direction.Dot(direction), 1/f32.Far)
	middle := -origin.Dot(direction) * inverse
	nearest := origin.Add(direction.Scale(middle))
	depth := radius*radius - nearest.Dot(nearest)
	if depth <= 0 {
		return f32.Far, -f32.Far
	}
	return middle - f32.Sqrt(depth*inverse), middle + f32.Sqrt(depth*inverse)
}

// capsule intersects the hull of two spheres, at the origin and at end. It is convex, so the ray's
// spans in the two and in the cylinder between them join into one.
func capsule(origin, direction, end vec.Vec3, radius float32) (enter, leave float32) {
	inverse := 1 / max(end.Dot(end), 1/f32.Far)
	along, speed := origin.Dot(end)*inverse, direction.Dot(end)*inverse
	first, last := ball(origin.Sub(end.Scale(along)), direction.Sub(end.Scale(speed)), radius)
	if first >= last {
		return first, last
	}
	enter, leave = ball(origin, direction, radius)
	farEnter, farLeave := ball(origin.Sub(end), direction, radius)
	enter, leave = min(enter, farEnter), max(leave, farLeave)
	if f32.Abs(along+speed*first-0.5) <= 0.5 {
		enter = min(enter, first)
	}
	if f32.Abs(along+speed*last-0.5) <= 0.5 {
		leave = max(leave, last)
	}
	return enter, leave
}

// PlaceAt is [Surface.Place] for a shape, at the world point that a ray has reached. It also sets U.
func (s *Surface) PlaceAt(table *res.Table, point vec.Vec3) {
	radius, a := res.As[Round](s.Primitive.Shape, table).Radius, *s.Primitive.Positions.At(s.A)
	end, local := s.Primitive.Positions.At(s.B).Sub(a), s.Instance.ToObject.Point(point).Sub(a)
	s.U, s.V = f32.Saturate(local.Dot(end)/max(end.Dot(end), 1/f32.Far)), 0
	n := local.Sub(end.Scale(s.U))
	if n.Dot(n) < 1/f32.Far {
		n = vec.V3(0, 0, 1)
	}
	n = n.Normalize()
	s.toWorld(a.Add(end.Scale(s.U).Add(n.Scale(radius))), n, 2*(end.Length()+radius))
}
