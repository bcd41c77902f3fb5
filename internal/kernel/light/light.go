// Package light finds the light that arrives at a point: it chooses an emitter, draws a direction
// to it, and says how likely it was to find what a scattered ray found instead.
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
	Distant     res.Buf[Distant] // the environment comes first, if it is sampled
	Environment res.Tag[Environment]
	Disc        res.Tag[Disc] // the sky's sun,
	DiscSource  uint32        // and its place in Distant
}

// Receiver is the point that is being lit.
type Receiver struct {
	P, N     vec.Vec3 // N is the triangle's normal on the side that is seen
	TwoSided bool     // whether light from behind counts too
	Midair   bool     // it is in a medium, and has no normal
}

// Incident is light that arrives at a receiver, unless something is in the way.
type Incident struct {
	Wi       vec.Vec3
	Radiance spectra.Sampled // for a light of no size, irradiance
	PDF      float32         // per solid angle; for a light of no size, the chance of choosing it
	Singular bool            // the light has no size, so no scattered ray can find it
	Distant  bool
	End      vec.Vec3 // unless it is distant, where a shadow ray must stop
}

// Sample chooses an emitter by u.Z and a point on it by u.X and u.Y. It reports whether any light
// can arrive from there.
func (s *Set) Sample(world *geometry.World, r *Receiver, w *spectra.Wavelengths, u vec.Vec4, in *Incident) bool {
	emitter, chance := s.choose(r, u.Z)
	if chance == 0 {
		return false
	}
	in.PDF = 0
	switch tag, variant := emitter.Light, emitter.Light.Variant(); {
	case variant == AreaVariant && feature.Compiled(feature.EmissiveSurfaces):
		res.As[Area](tag, world.Table).sample(world, emitter, r.P, w, u.XY(), in)
	case variant == EnvironmentVariant && feature.Compiled(feature.EnvironmentMap):
		res.As[Environment](tag, world.Table).sample(w, u.XY(), in)
	case variant == PunctualVariant && feature.Compiled(feature.PunctualLights):
		res.As[Punctual](tag, world.Table).sample(world.Table, r.P, w, in)
	case variant == SunVariant && feature.Compiled(feature.Suns):
		res.As[Sun](tag, world.Table).sample(world.Table, w, in)
	case variant == DiscVariant && feature.Compiled(feature.Sky):
		res.As[Disc](tag, world.Table).sample(world.Table, w, u.XY(), in)
	}
	in.PDF *= chance
	return in.PDF > 0 && in.Radiance.Greatest() > 0
}

// SurfacePDF returns the density with which [Set.Sample] finds a point of an emitting surface, which
// lies in the direction wi.
func (s *Set) SurfacePDF(r *Receiver, surface *geometry.Surface, wi vec.Vec3) float32 {
	if surface.Instance.FirstEmitter == res.None {
		return 0
	}
	chance := s.Tree.chance(r, surface.Instance.FirstEmitter+surface.Primitive.FirstEmitter+surface.Triangle)
	if chance == 0 {
		return 0
	}
	var view triangleView
	view.init(surface, r.P)
	return s.Chance(r, s.Distant.Len()) * chance * view.pdf(surface, r.P, wi)
}
