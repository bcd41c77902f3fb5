package path

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// addGuides adds the first surface along a new path's camera ray to the guide of the pixel at (x, y),
// which has so many samples so far. Depth and ID cannot be averaged, so they come from one more ray,
// through the pixel's centre, with the first sample.
func (p *path) addGuides(job *Job, query *trace.Query, guide *film.Guide, x, y, samples uint32) {
	// A loop gives both rays one call site, which a GPU driver then compiles once.
	for turn := min(samples, 1); turn < 2; turn++ {
		central, probe := turn == 0, *p
		if central {
			probe.ray, probe.tMax = job.Camera.Ray(job.imagePoint(x, y, vec.Vec2{}), vec.Vec2{})
		}
		seen := film.Guide{Depth: film.NoDepth}
		var v vertex
		if probe.intersect(job.Scene, query, &v) {
			seen.Albedo, seen.Normal = v.material.Appearance(job.Scene.World.Table, &v.surface, v.ng)
			seen.Depth, seen.ID = job.Camera.Position.Sub(v.surface.P).Dot(job.Camera.Frame.Z), v.surface.Instance.Node+1
		}
		if central {
			guide.Depth, guide.ID = seen.Depth, seen.ID
		} else {
			weight := 1 / float32(samples+1)
			guide.Albedo, guide.Normal = guide.Albedo.Lerp(seen.Albedo, weight), guide.Normal.Lerp(seen.Normal, weight)
		}
	}
}
