// Package trace casts rays. Alpha and back faces are decided during traversal, so passing through a
// surface restarts nothing and is no scattering event.
package trace

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/sample"
)

// Closest finds the first surface before tMax, and reports whether there is one. A ray from the
// camera passes through the back of single-sided surfaces.
func Closest(q *Query, world *geometry.World, ray geometry.Ray, tMax float32, fromCamera bool, u sample.Keyed, hit *geometry.Hit) bool {
	q.begin(ray, tMax, false, fromCamera)
	for q.proceed(hit) {
		var surface geometry.Surface
		surface.Locate(world, hit)
		if surface.IsShape() && !meets(q, world, &surface, ray, hit) {
			continue
		}
		switch culled := fromCamera && hit.Back && surface.Primitive.Traits&geometry.Culled != 0; {
		case culled || !stops(world, &surface, hit, u):
		case surface.IsShape():
			q.confirmAt(hit.T)
		default:
			q.confirm()
		}
	}
	if !q.found() {
		return false
	}
	q.committed(hit)
	return true
}

// Touching looks for the boundary of another volume that lies against a point of this one's, where
// side is the normal that faces the ray. It is found if it faces the other way within reach.
func Touching(q *Query, world *geometry.World, surface *geometry.Surface, side vec.Vec3, reach float32, hit *geometry.Hit) bool {
	back := side.Dot(surface.N) < 0
	q.begin(geometry.Ray{Origin: surface.P.Add(side.Scale(reach)), Direction: side.Neg()}, 2*reach, false, false)
	for q.proceed(hit) {
		var other geometry.Surface
		other.Locate(world, hit)
		different := other.Instance != surface.Instance || other.Primitive != surface.Primitive
		if different && !other.IsShape() && hit.Back != back && material.Of(world, &other).Features&(feature.Volumes|feature.Invisible) == feature.Volumes {
			return true
		}
	}
	return false
}

// meets intersects a candidate that is a shape, and completes its hit.
func meets(q *Query, world *geometry.World, surface *geometry.Surface, ray geometry.Ray, hit *geometry.Hit) bool {
	enter, leave := surface.Intersect(world.Table, ray)
	if hit.T, hit.Back = enter, enter <= 0; hit.Back {
		hit.T = leave
	}
	if found := enter < leave && hit.T > 0 && hit.T < q.reach(); !found {
		return false
	}
	if surface.Primitive.Traits&geometry.Filtered != 0 {
		surface.PlaceAt(world.Table, ray.At(hit.T))
	}
	return true
}

// stops decides whether a candidate counts as a hit. A blended surface stops its share of the rays.
func stops(world *geometry.World, surface *geometry.Surface, hit *geometry.Hit, u sample.Keyed) bool {
	m := material.Of(world, surface)
	if !m.Features.Has(feature.Alpha) {
		return !m.Features.Has(feature.Invisible)
	}
	coverage := m.Coverage(world.Table, surface)
	if coverage <= 0 || coverage >= 1 {
		return coverage > 0
	}
	if m.Features.Has(feature.Volumes) { // a path that entered it must find its way out too
		return u.Lasting().At(hit.Instance, 0) < coverage
	}
	return u.At(hit.Instance, sample.Hash(hit.Geometry)+hit.Triangle) < coverage
}
