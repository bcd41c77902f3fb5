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

// Closest finds the first surface before tMax, and reports whether there is one. With cullBacks, the
// ray passes through the back of single-sided surfaces.
func Closest(q *Query, world *geometry.World, ray geometry.Ray, tMax float32, cullBacks bool, u sample.Keyed, hit *geometry.Hit) bool {
	q.begin(ray, tMax, false, cullBacks)
	for q.proceed(hit) {
		var surface geometry.Surface
		surface.Locate(world, hit)
		if surface.IsShape() && !intersectShape(q, world, &surface, ray, hit) {
			continue
		}
		culled := cullBacks && hit.Back && surface.Primitive.Traits&geometry.Culled != 0
		if culled || !passesAlphaTest(world, &surface, hit, u) {
			continue
		}
		if surface.IsShape() {
			q.confirmAt(hit.T)
		} else {
			q.confirm()
		}
	}
	if !q.found() {
		return false
	}
	q.committed(hit)
	return true
}

// Touching looks for the boundary of another volume that touches a point on the boundary of this one: it is
// within the distance gap, and faces the other way. ng is the normal on the side from which the ray came.
func Touching(q *Query, world *geometry.World, surface *geometry.Surface, ng vec.Vec3, gap float32, hit *geometry.Hit) bool {
	back := ng.Dot(surface.N) < 0
	q.begin(geometry.Ray{Origin: surface.P.Add(ng.Scale(gap)), Direction: ng.Neg()}, 2*gap, false, false)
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

// intersectShape tests a candidate that is a shape's box against the shape itself, and completes its hit.
func intersectShape(q *Query, world *geometry.World, surface *geometry.Surface, ray geometry.Ray, hit *geometry.Hit) bool {
	enter, leave := surface.Intersect(world.Table, ray)
	hit.T, hit.Back = enter, enter <= 0
	if hit.Back {
		hit.T = leave
	}
	if found := enter < leave && hit.T > 0 && hit.T < q.tMax(); !found {
		return false
	}
	if surface.Primitive.Traits&geometry.Filtered != 0 {
		surface.PlaceAt(world.Table, ray.At(hit.T))
	}
	return true
}

// passesAlphaTest decides whether a candidate counts as a hit. A blended surface stops a share of the rays equal to its alpha.
func passesAlphaTest(world *geometry.World, surface *geometry.Surface, hit *geometry.Hit, u sample.Keyed) bool {
	m := material.Of(world, surface)
	return covers(m, coverageAt(world, m, surface), hit, u)
}

func coverageAt(world *geometry.World, m *material.Material, surface *geometry.Surface) float32 {
	if m.Features.Has(feature.Invisible) && !m.Features.Has(feature.Alpha) {
		return 0
	}
	return m.Coverage(world.Table, surface)
}

// covers decides at random whether a surface is there for one ray.
func covers(m *material.Material, coverage float32, hit *geometry.Hit, u sample.Keyed) bool {
	if !feature.Compiled(feature.Alpha) || coverage <= 0 || coverage >= 1 {
		return coverage > 0
	}
	if m.Features.Has(feature.Volumes) { // a path that entered it must find its way out too
		return u.PerPath().At(hit.Instance, 0) < coverage
	}
	return u.At(hit.Instance, sample.Hash(hit.Geometry)+hit.Triangle) < coverage
}
