// Package light samples the light that arrives at a point: it chooses an emitter and draws a direction to
// it. For multiple importance sampling it also gives the density of an emitter that a scattered ray has hit.
package light

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Light is the kind of resource that emits.
type Light struct{}

// The variants of [Light].
const (
	PunctualVariant uint32 = iota
	SunVariant
	AreaVariant
	EnvironmentVariant
	DiscVariant
	ShapeVariant
	GlowVariant
)

// Emitter is one thing that can be chosen. Triangles come in millions, so they share the tag of their
// primitive and are told apart by the other fields.
type Emitter struct {
	Light              res.Tag[Light]
	Instance, Triangle uint32
}

// Set is all the lights of a scene.
type Set struct {
	Tree        Tree
	Distant     res.Buf[Distant]        // the environment comes first, if it is sampled
	Punctuals   res.Buf[res.Tag[Light]] // the point and spot lights, which are in the tree too
	Environment res.Tag[Environment]
	Disc        res.Tag[Disc] // the sky's sun,
	DiscSource  uint32        // and its place in Distant
}

// Receiver is the point that is being lit.
type Receiver struct {
	P, N     vec.Vec3 // N is the interpolated normal on the side that is seen
	TwoSided bool     // whether light from behind counts too
	InMedium bool     // it is in a medium, and has no normal

	// LeastCosine is added to the cosines by which lights are chosen. Unless it is 0, any light may be.
	LeastCosine float32
}

// Sample is light that arrives at a receiver, unless it is occluded.
type Sample struct {
	Wi       vec.Vec3
	Radiance spectra.Sampled // for a delta light, irradiance
	PDF      float32         // per solid angle; for a delta light, the probability of choosing it
	Delta    bool            // the light is a point or a single direction, so no scattered ray can find it
	Distant  bool
	End      vec.Vec3 // unless it is distant, where a shadow ray must stop

	// For a point of a glowing medium: its material and its instance. It counts only if that medium fills the point.
	Glow     res.Tag[geometry.Material]
	Instance uint32

	density float32 // for [Set.Concentration]: of a distant light's direction, or a surface's brightness

	unread mapPoint // between [Set.Begin] and [Sample.Finish]
}

// Sample chooses an emitter by u.Z and a point on it by u.X and u.Y. It reports whether any light
// can arrive from there.
func (s *Set) Sample(world *geometry.World, r *Receiver, w *spectra.Wavelengths, u vec.Vec4, incident *Sample) bool {
	return s.Begin(world, r, w, u, incident) && incident.Finish(w)
}

// Begin is the first half of [Set.Sample]. On a CPU it leaves an environment map unread, since that mostly misses the
// cache, and only prefetches from it. It reports false if no light can arrive.
func (s *Set) Begin(world *geometry.World, r *Receiver, w *spectra.Wavelengths, u vec.Vec4, incident *Sample) bool {
	emitter, pmf := s.choose(r, u.Z)
	if pmf == 0 {
		return false
	}
	incident.PDF, incident.Glow = 0, res.None
	switch tag, variant := emitter.Light, emitter.Light.Variant(); {
	case variant == AreaVariant && feature.Compiled(feature.EmissiveSurfaces):
		res.As[Area](tag, world.Table).sample(world, emitter, r.P, w, u.XY(), incident)
	case variant == PunctualVariant && feature.Compiled(feature.PunctualLights):
		res.As[Punctual](tag, world.Table).sample(world.Table, r.P, w, incident)
	case variant == ShapeVariant && feature.Compiled(feature.EmissiveShapes):
		res.As[Shape](tag, world.Table).sample(world, emitter, r.P, w, u.XY(), incident)
	case variant == GlowVariant && feature.Compiled(feature.Glows):
		res.As[Glow](tag, world.Table).sample(world, emitter, pmf, r.P, w, u.XY(), incident)
		pmf = 1
	case variant == EnvironmentVariant && !feature.OnGPU():
		incident.unread, incident.PDF = res.As[Environment](tag, world.Table).aim(u.XY(), incident), pmf
		incident.unread.prefetch()
		return true
	default:
		sampleDistant(world.Table, tag, w, u.XY(), incident)
	}
	incident.PDF *= pmf
	return incident.PDF > 0 && incident.Radiance.Positive()
}

// Finish is the second half of [Set.Sample], for a sample that [Set.Begin] has accepted.
func (s *Sample) Finish(w *spectra.Wavelengths) bool {
	if feature.OnGPU() || s.unread.of == nil {
		return true
	}
	s.Radiance, s.density = s.unread.read(w)
	s.PDF, s.unread.of = s.PDF*s.density, nil
	return s.PDF > 0 && s.Radiance.Positive()
}

func sampleDistant(table *res.Table, tag res.Tag[Light], w *spectra.Wavelengths, u vec.Vec2, incident *Sample) {
	switch variant := tag.Variant(); {
	case variant == EnvironmentVariant && feature.Compiled(feature.EnvironmentMap):
		res.As[Environment](tag, table).sample(w, u, incident)
	case variant == SunVariant && feature.Compiled(feature.Suns):
		res.As[Sun](tag, table).sample(table, w, incident)
	case variant == DiscVariant && feature.Compiled(feature.Sky):
		res.As[Disc](tag, table).sample(table, w, u, incident)
	}
	incident.density = incident.PDF
}

// emitterNumber returns the number of an emitting triangle, in an instance that has numbered ones.
func emitterNumber(surface *geometry.Surface) uint32 {
	return surface.Instance.FirstEmitter + surface.Primitive.FirstEmitter + surface.Triangle
}

// SurfacePDF returns the density with which [Set.Sample] finds a point of an emitting surface, which
// lies in the direction wi.
func (s *Set) SurfacePDF(table *res.Table, r *Receiver, surface *geometry.Surface, wi vec.Vec3) float32 {
	if surface.Instance.FirstEmitter == res.None {
		return 0
	}
	pmf := s.Tree.pmf(r, emitterNumber(surface))
	if pmf == 0 {
		return 0
	}
	pmf *= s.PMF(r, s.Distant.Len())
	if feature.Compiled(feature.EmissiveShapes) && surface.IsShape() {
		var sampler shapeSampler
		sampler.init(table, surface, r.P)
		return pmf * sampler.pdf(surface, wi)
	}
	var sampler triangleSampler
	sampler.init(surface, r.P)
	return pmf * sampler.pdf(surface, r.P, wi)
}
