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
	Ray   geometry.Ray
	Reach float32
	U     sample.Keyed

	// Sheets is how many smooth sheets of thin glass it may pass. Each is a scattering event for the
	// scattered ray that it is weighed against.
	Sheets uint32
	// Singular says that the light has no size, so that there is no such ray. It passes any number
	// of sheets, and nearly smooth ones too.
	Singular bool
}

// Transmittance returns the share of the light that arrives.
func (s *Shadow) Transmittance(q *Query, world *geometry.World, albedos *bsdf.Tables, w *spectra.Wavelengths) spectra.Sampled {
	var hit geometry.Hit
	share, sheets := vec.Splat4(1), uint32(0)
	q.begin(s.Ray, s.Reach, true, false)
	for q.proceed(&hit) {
		var surface geometry.Surface
		surface.Locate(world, &hit)
		if surface.IsShape() && !meets(q, world, &surface, s.Ray, &hit) || !stops(world, &surface, &hit, s.U) {
			continue
		}
		m := material.Of(world, &surface)
		if sheets++; !m.Features.Has(feature.ThinGlass) || surface.IsShape() || sheets > s.Sheets && !s.Singular {
			return vec.Vec4{}
		}
		if share = share.Mul(s.sheet(world, albedos, w, m, &surface)); share.Greatest() <= 0 {
			return share
		}
	}
	if q.found() {
		return vec.Vec4{}
	}
	return share
}

// sheet returns what passes straight through thin glass.
func (s *Shadow) sheet(world *geometry.World, albedos *bsdf.Tables, w *spectra.Wavelengths, m *material.Material, surface *geometry.Surface) spectra.Sampled {
	surface.Place()
	p := bsdf.Parameters{Features: m.Features, Wo: s.Ray.Direction.Normalize().Neg(), Interface: bsdf.Interface{Near: 1, Eta: m.Interior.IOR}}
	p.Side = surface.N.Scale(f32.Sign(surface.N.Dot(p.Wo)))
	m.Shade(world.Table, surface, w, &p)
	var b bsdf.BSDF
	b.Init(albedos, &p)
	return b.Straight(s.Singular)
}
