package light

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Target is a point of a light that is to be reached through glass, so from a direction that is not yet known.
type Target struct {
	P              vec.Vec3 // for a distant light, the direction towards it
	Delta, Distant bool
	Concentration  float32 // see [Set.Concentration]

	emitter Emitter
	u       vec.Vec2
	pmf     float32
}

// bentCosine is the least that a light's cosines count as when a target is chosen. Glass can bend light
// around a spot's cone, and over a receiver's horizon.
const bentCosine = 0.05

// SampleTarget chooses an emitter by u.Z and a point on it by u.X and u.Y, and reports whether there is one.
func (s *Set) SampleTarget(world *geometry.World, r Receiver, w *spectra.Wavelengths, u vec.Vec4, t *Target) bool {
	r.LeastCosine = bentCosine
	t.emitter, t.pmf = s.choose(&r, u.Z)
	if t.pmf == 0 {
		return false
	}
	t.u = u.XY()
	switch tag, variant := t.emitter.Light, t.emitter.Light.Variant(); {
	case variant == AreaVariant && feature.Compiled(feature.EmissiveSurfaces):
		var surface geometry.Surface
		t.place(world, &surface)
		t.P, t.Concentration = surface.P, s.SurfaceConcentration(r.P, &surface, material.Of(world, &surface))
	case variant == PunctualVariant && feature.Compiled(feature.PunctualLights):
		t.P, t.Delta, t.Concentration = res.As[Punctual](tag, world.Table).Position, true, f32.Far
	case variant == ShapeVariant || variant == GlowVariant:
		return false
	default:
		var incident Sample
		sampleDistant(world.Table, tag, w, t.u, &incident)
		t.P, t.Delta, t.Distant, t.Concentration = incident.Wi, incident.Delta, true, s.Concentration(r.P, &incident)
	}
	return true
}

// place finds the target on an emitting triangle. It is drawn by area.
func (t *Target) place(world *geometry.World, surface *geometry.Surface) {
	weights, area := sample.Triangle(t.u), res.As[Area](t.emitter.Light, world.Table)
	hit := geometry.Hit{U: weights.X, V: weights.Y, Instance: t.emitter.Instance, Geometry: area.Geometry, Triangle: t.emitter.Triangle}
	surface.Locate(world, &hit)
	surface.Place()
}

// Emit gives the light that the target sends back along a ray, which is the last of a chain from the point
// receiver. The density of the result is per unit of area across the ray or, for a distant light, per steradian.
func (t *Target) Emit(world *geometry.World, receiver vec.Vec3, last geometry.Ray, w *spectra.Wavelengths, incident *Sample) {
	switch tag, variant := t.emitter.Light, t.emitter.Light.Variant(); {
	case variant == AreaVariant && feature.Compiled(feature.EmissiveSurfaces):
		var surface geometry.Surface
		t.place(world, &surface)
		_, ab, ac := surface.Corners()
		cos := last.Direction.Dot(surface.N)
		emit(world, &surface, last.Direction, cos > 0, t.P.Sub(last.Origin).Length(), w, incident)
		incident.PDF = 2 / max(f32.Abs(ab.Cross(ac).Dot(last.Direction)), 1/f32.Far)
	case variant == PunctualVariant && feature.Compiled(feature.PunctualLights):
		lamp, straight := res.As[Punctual](tag, world.Table), t.P.Sub(receiver)
		lamp.sample(world.Table, last.Origin, w, incident)
		incident.Radiance = lamp.intensity(world.Table, last.Direction, straight.Dot(straight), w)
	default:
		sampleDistant(world.Table, tag, w, t.u, incident)
	}
	incident.PDF *= t.pmf
}

// Concentration says how small the light of a sample is, as seen from the point p. It is about the density
// per steradian with which the light would be sampled, but is simple enough to be worked out anywhere.
func (s *Set) Concentration(p vec.Vec3, incident *Sample) float32 {
	switch {
	case incident.Delta:
		return f32.Far
	case incident.Distant:
		return DistantConcentration(incident.density)
	default:
		return s.concentration(incident.End.Sub(p), incident.density)
	}
}

// DistantConcentration is [Set.Concentration] for a direction that a distant light samples with the given
// density. It counts for more, so that the dim rim which filtering gives the sun of a map is small too.
func DistantConcentration(pdf float32) float32 { return 10 * pdf }

// SurfaceConcentration is [Set.Concentration] for a point of an emitting surface. It is 0 if that cannot be a target.
func (s *Set) SurfaceConcentration(p vec.Vec3, surface *geometry.Surface, m *material.Material) float32 {
	if surface.IsShape() || surface.Instance.FirstEmitter == res.None || *s.Tree.Leaves.At(emitterNumber(surface)) == res.None {
		return 0
	}
	return s.concentration(surface.P.Sub(p), targetBrightness(m))
}

// concentration takes surfaces to be sampled in proportion to their power.
func (s *Set) concentration(toLight vec.Vec3, brightness float32) float32 {
	return min(brightness/s.Tree.Nodes.At(0).Intensity*toLight.Dot(toLight), f32.Far)
}

// targetBrightness returns the mean of a material's emission, or 0 for glass, where a chain could not end.
func targetBrightness(m *material.Material) float32 {
	if m.Features.Has(feature.ThinGlass | feature.SolidGlass) {
		return 0
	}
	return m.EmissionRGB.Dot(vec.Splat3(1.0 / 3))
}
