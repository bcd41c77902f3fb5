package path

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// observe adds the first surface along the path's camera ray to a pixel's guide, which has so many
// samples so far. Depth and ID cannot be averaged, so with the first it also looks through the centre.
func (p *path) observe(job *Job, query *trace.Query, guide *film.Guide, x, y, samples uint32) {
	scene, ray, reach, sampler := job.Scene, p.ray, p.reach, p.sampler
	u := sampler.NextKeyed() // the numbers that the path itself is about to use
	for look := min(samples, 1); look < 2; look++ {
		if p.ray, p.reach = ray, reach; look == 0 {
			p.ray, p.reach = job.Camera.Ray(job.point(x, y, vec.Vec2{}), vec.Vec2{})
		}
		seen := film.Guide{Depth: film.NoDepth}
		if trace.Closest(query, &scene.World, p.ray, p.reach, true, u, &p.hit) {
			p.arrive(scene)
			seen.Albedo, seen.Normal = p.material.Appearance(scene.World.Table, &p.surface, p.parameters.Side)
			seen.Depth, seen.ID = job.Camera.Position.Sub(p.surface.P).Dot(job.Camera.Frame.Z), p.surface.Instance.Node+1
		}
		if look == 0 {
			guide.Depth, guide.ID = seen.Depth, seen.ID
		} else {
			weight := 1 / float32(samples+1)
			guide.Albedo, guide.Normal = guide.Albedo.Lerp(seen.Albedo, weight), guide.Normal.Lerp(seen.Normal, weight)
		}
	}
}
