package path

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// intersect traces the path's ray, and reports whether it meets a surface. If so, v is that point.
//
// The camera does not see the back of a single-sided surface, even through clear glass. Other rays are
// stopped there. But the front of another surface may be in the same place, and then that one wins.
func (p *path) intersect(job *Job, query *trace.Query, v *vertex) bool {
	world, u := &job.Scene.World, p.sampler.Keyed(p.dimension(forAlpha))
	ray, tMax, cullBacks := p.ray, p.tMaxToGround(job), p.onlyClearGlass
	p.rays++
	found := false
	for { // a second turn looks for such a front, from the same call site
		var hit geometry.Hit
		if !trace.Closest(query, world, ray, tMax, cullBacks, u, &hit) || found && hit.Back {
			break
		}
		if found {
			hit.T = v.t
		}
		v.onSurface(world, p.ray, &hit)
		found = true
		if cullBacks || !v.back || v.surface.Primitive.Traits&geometry.Culled == 0 || v.surface.IsShape() {
			break
		}
		gap := touchingOffsets * v.surface.Offset
		ray, tMax, cullBacks = geometry.Ray{Origin: v.surface.P.Add(v.ng.Scale(gap)), Direction: v.ng.Neg()}, 2*gap, true
	}
	if job.Features.Has(feature.Ground) && !found && tMax < min(p.tMax, f32.Far) {
		v.onGround(&job.Ground, p.ray, tMax)
		return true
	}
	return found
}

// tMaxToGround returns how far the path's ray may go, up to the job's ground.
func (p *path) tMaxToGround(job *Job) float32 {
	if job.Features.Has(feature.Ground) {
		return min(p.tMax, job.Ground.distance(p.ray))
	}
	return p.tMax
}
