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
	if f32.Abs(height) <= surface.Offset { // the receiver is on the triangle's plane, and sees it edge-on
		return
	}
	emit(world, &surface, toLight.Scale(1/distance), height > 0, distance, w, incident)
	incident.PDF = sampler.pdf(&surface, p, incident.Wi)
}

// emit fills in a sample, but for its density, with the light that one side of a surface sends back along
// wi to a point at the given distance.
func emit(world *geometry.World, surface *geometry.Surface, wi vec.Vec3, back bool, distance float32, w *spectra.Wavelengths, incident *Sample) {
	emitter := material.Of(world, surface)
	incident.Wi, incident.Radiance, incident.Delta, incident.Distant = wi, spectra.Sampled{}, false, false
	if !emitter.Emits(back) {
		return
	}
	emission := emitter.EmissionAt(world.Table, surface)
	incident.Radiance = emitter.Radiance(world.Table, surface, emission, wi, w).Scale(emission.Coverage)
	incident.density = targetBrightness(emitter)

	// The far end of a ray is less certain than its origin, by the rounding of its direction.
	surface.Offset += 16 * f32.Epsilon * distance
	incident.End = surface.OffsetOrigin(surface.N)
	if back {
		incident.End = surface.OffsetOrigin(surface.N.Neg())
	}
}
