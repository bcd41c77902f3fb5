package path

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// appearance is the albedo and the normal that guide a denoiser. As Open Image Denoise advises, they are
// those of the first rough surface on the path, tinted by the mirrors and the clear glass before it.
type appearance struct {
	albedo, normal vec.Vec3
	pending        bool // whether that surface is yet to be found
}

func (a *appearance) isPending() bool { return feature.Compiled(feature.Guides) && a.pending }

// observe takes in a shaded vertex at the given depth.
func (a *appearance) observe(v *vertex, depth uint32) {
	a.pending = v.specular
	switch {
	case v.catchesShadows(): // it stands for the background
	case depth == 0:
		a.albedo, a.normal = v.albedo, v.normal
	default:
		a.albedo, a.normal = a.albedo.Mul(v.albedo), v.normal
	}
}

// findDepthAndID fills in the parts of a guide that cannot be averaged, from a ray through the centre of
// the pixel at (x, y).
func (p *path) findDepthAndID(job *Job, query *trace.Query, x, y uint32, guide *film.Guide) {
	world := &job.Scene.World
	ray, tMax := job.Camera.Ray(job.imagePoint(x, y, vec.Vec2{}), vec.Vec2{})
	guide.Depth, guide.ID = film.NoDepth, 0
	var hit geometry.Hit
	if trace.Closest(query, world, ray, tMax, true, p.sampler.Keyed(p.dimension(forAlpha)), &hit) {
		guide.Depth = job.Camera.Position.Sub(ray.At(hit.T)).Dot(job.Camera.Frame.Z)
		guide.ID = world.Instances.At(hit.Instance).Node + 1
	}
}
