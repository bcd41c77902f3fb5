// Package trace casts rays. Alpha and back faces are decided during traversal, so passing through a
// surface restarts nothing and is no scattering event.
package trace

import (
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
		if stops(world, hit, fromCamera, u) {
			q.confirm()
		}
	}
	if !q.found() {
		return false
	}
	q.committed(hit)
	return true
}

// Occluded reports whether any surface lies before tMax.
func Occluded(q *Query, world *geometry.World, ray geometry.Ray, tMax float32, u sample.Keyed) bool {
	var candidate geometry.Hit
	q.begin(ray, tMax, true, false)
	for q.proceed(&candidate) {
		if stops(world, &candidate, false, u) {
			q.confirm()
		}
	}
	return q.found()
}

// stops decides whether a candidate counts as a hit. A blended surface stops its share of the rays.
func stops(world *geometry.World, hit *geometry.Hit, fromCamera bool, u sample.Keyed) bool {
	var surface geometry.Surface
	surface.Locate(world, hit)
	traits := surface.Primitive.Traits
	if fromCamera && hit.Back && traits&geometry.Culled != 0 {
		return false
	}
	if !feature.Compiled(feature.Alpha) || traits&geometry.Filtered == 0 {
		return true
	}
	coverage := material.Of(world, &surface).Coverage(world.Table, &surface)
	return coverage >= 1 || coverage > 0 && u.At(hit.Instance, sample.Hash(hit.Geometry)+hit.Triangle) < coverage
}
