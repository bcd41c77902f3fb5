package light

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Area is an area light: a primitive whose triangles emit.
type Area struct {
	Geometry uint32 // its place in its mesh
}

func (l *Area) sample(world *geometry.World, e Emitter, p vec.Vec3, w *spectra.Wavelengths, u vec.Vec2, incident *Sample) {
	hit := geometry.Hit{Instance: e.Instance, Geometry: l.Geometry, Triangle: e.Triangle}
	var surface geometry.Surface
	surface.Locate(world, &hit)
	var sampler triangleSampler
	sampler.init(&surface, p)
	weights := sampler.sample(u)
	surface.U, surface.V = weights.X, weights.Y
	surface.Place()

	toLight := surface.P.Sub(p)
	distance, height := toLight.Length(), toLight.Dot(surface.N)
	emitter := material.Of(world, &surface)
	// A receiver within rounding of the triangle's plane is on it, and sees it edge-on.
	if f32.Abs(height) <= surface.Offset || !emitter.Emits(height > 0) {
		return
	}
	incident.Wi = toLight.Scale(1 / distance)
	incident.Radiance = emitter.Emitted(world.Table, &surface, incident.Wi, w).Scale(emitter.Coverage(world.Table, &surface))
	incident.PDF, incident.Delta, incident.Distant = sampler.pdf(&surface, p, incident.Wi), false, false

	// The far end of a ray is less certain than its origin, by the rounding of its direction.
	surface.Offset += 16 * f32.Epsilon * distance
	incident.End = surface.OffsetOrigin(surface.N.Scale(-f32.Sign(height)))
}
