package diagnose

import (
	"github.com/metatron-render/metatron/internal/backend/bvh"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// Sighting is a surface on a line of sight.
type Sighting struct {
	Node     uint32
	Material res.Tag[geometry.Material]
}

// Sight returns a function that lists the surfaces behind the middle of a pixel, nearest first. It looks straight
// through glass and the boundaries of media, and stops at any other surface.
func Sight(job *path.Job, tree *bvh.Scene) func(x, y int) []Sighting {
	const mostSurfaces = 8
	p := &prober{job: job, world: &job.Scene.World, query: trace.NewQuery(tree)}
	return func(x, y int) (seen []Sighting) {
		ray, tMax := p.cameraRay(vec.V2(float32(x)+0.5, float32(y)+0.5))
		for range mostSurfaces {
			var hit geometry.Hit
			if !trace.Closest(p.query, p.world, ray, tMax, true, p.sampler(uint32(y)*job.Width+uint32(x)).Keyed(forAlpha), &hit) {
				break
			}
			var surface geometry.Surface
			surface.Locate(p.world, &hit)
			seen = append(seen, Sighting{surface.Instance.Node, surface.Primitive.Material})
			if !material.Of(p.world, &surface).Features.Has(feature.ThinGlass | feature.SolidGlass | feature.Invisible) {
				break
			}
			step := hit.T + 1e-4*(hit.T+ray.Origin.Length())
			ray.Origin, tMax = ray.At(step), max(tMax-step, 0)
		}
		return seen
	}
}
