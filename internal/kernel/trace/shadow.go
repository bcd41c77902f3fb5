package trace

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Shadow is a ray from a surface to a light.
type Shadow struct {
	Ray  geometry.Ray
	TMax float32 // 1 at the light, or [f32.Far] for a distant one

	// Lift moves the ray's origin, unless a surface is in the way. See [geometry.Surface.Lift].
	Lift vec.Vec3
	// IOR is the index of refraction around the ray, and so on both sides of any sheet that it passes.
	IOR float32

	// MaxSheets is how many smooth sheets of thin glass it may pass. Each is a scattering event for the
	// scattered ray that it is weighted against.
	MaxSheets uint32
	// Delta says that the light is a delta light, so that there is no such ray. It then passes any number
	// of sheets, and nearly smooth ones too.
	Delta bool
}

// Transmittance returns the share of the light that passes the surfaces along the ray. u decides alpha tests.
func (s *Shadow) Transmittance(q *Query, world *geometry.World, albedos *bsdf.Tables, w *spectra.Wavelengths, u sample.Keyed) spectra.Sampled {
	// The step to a lifted origin is traced too, so that no light leaks through a wall. The loop gives both
	// rays one call site.
	for {
		lifting, segment := s.Lift != (vec.Vec3{}), *s
		if lifting {
			segment.Ray.Direction, segment.TMax, segment.MaxSheets, segment.Delta = s.Lift, 1, 0, false
		}
		transmittance := segment.trace(q, world, albedos, w, u, !lifting)
		if !lifting {
			return transmittance
		}
		if transmittance.Positive() {
			s.Ray.Origin = s.Ray.Origin.Add(s.Lift)
			if s.TMax < f32.Far {
				s.Ray.Direction = s.Ray.Direction.Sub(s.Lift)
			}
		}
		s.Lift = vec.Vec3{}
	}
}

// A blended surface dims a shadow ray by its alpha, which adds no noise. Once the ray is this dim, further ones stop it
// at random instead, so that it need not pass through every layer of hair or smoke.
const dim = 0.05

// trace follows one segment. Unless dims is set, blended surfaces always decide at random.
func (s *Shadow) trace(q *Query, world *geometry.World, albedos *bsdf.Tables, w *spectra.Wavelengths, u sample.Keyed, dims bool) spectra.Sampled {
	var hit geometry.Hit
	transmittance, sheets := spectra.Flat(1), uint32(0)
	q.begin(s.Ray, s.TMax, true, false)
	for q.proceed(&hit) {
		var surface geometry.Surface
		surface.Locate(world, &hit)
		if surface.IsShape() && !intersectShape(q, world, &surface, s.Ray, &hit) {
			continue
		}
		m := material.Of(world, &surface)
		coverage := coverageAt(world, m, &surface)
		if feature.Compiled(feature.Alpha) && dims && coverage < 1 && transmittance.Greatest() > dim && !m.Features.Has(feature.Volumes|feature.ThinGlass) {
			transmittance = transmittance.Scale(1 - coverage)
			continue
		}
		if !covers(m, coverage, &hit, u) {
			continue
		}
		sheets++
		if !m.Features.Has(feature.ThinGlass) || surface.IsShape() || sheets > s.MaxSheets && !s.Delta {
			return spectra.Sampled{}
		}
		transmittance = transmittance.Mul(s.sheet(world, albedos, w, m, &surface))
		if !transmittance.Positive() {
			return transmittance
		}
	}
	if q.found() {
		return spectra.Sampled{}
	}
	return transmittance
}

// sheet returns what passes straight through thin glass.
func (s *Shadow) sheet(world *geometry.World, albedos *bsdf.Tables, w *spectra.Wavelengths, m *material.Material, surface *geometry.Surface) spectra.Sampled {
	var f material.Factors
	if feature.Compiled(feature.SheetMaps) {
		m.FactorsAt(world.Table, surface, &f)
	} else {
		m.UntexturedFactors(surface, &f)
	}
	if !bsdf.MayPassStraight(f.Roughness, s.Delta) {
		return spectra.Sampled{}
	}
	surface.Place()
	m.Interpolate(surface)
	p := bsdf.Parameters{Features: m.Features, Wo: s.Ray.Direction.Normalize().Neg(), Interface: bsdf.Interface{IOR: s.IOR, Eta: m.Interior.IOR / s.IOR}}
	p.Ng = surface.N.Scale(f32.Sign(surface.N.Dot(p.Wo)))
	m.Describe(world.Table, surface, w, &f, &p)
	return bsdf.Straight(albedos, &p, s.Delta)
}
