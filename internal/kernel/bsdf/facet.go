package bsdf

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Facet is one microfacet of glass, and what a ray does there. Fixing these random choices makes scattering
// a smooth function of the ray, which a manifold walk needs (Hanika et al. 2015, section 3.3).
type Facet struct {
	ggx      GGX
	h        vec.Vec3 // its normal, in the shading frame
	eta      float32  // the relative index by which it refracts; 0 in a sheet
	reflects bool
}

// Sample draws the facet by u, with the density D·cos θh, which does not depend on the ray. It reports
// false for a reflection, unless that is at the smooth boundary of a solid.
func (f *Facet) Sample(features feature.Set, roughness float32, boundary *Interface, reflects bool, u vec.Vec2) bool {
	f.ggx, f.eta, f.reflects = NewGGX(roughness), 0, reflects
	if features.Has(feature.SolidGlass) {
		f.eta = boundary.heroEta(features)
		if indicesMatch(boundary.Eta, f.eta) {
			f.ggx = GGX{}
		}
	}
	if f.ggx.Smooth() {
		f.h = vec.V3(0, 0, 1)
		return !reflects || f.eta > 0
	}
	slope := f.ggx.X * f32.Sqrt(u.X/(1-u.X))
	sin, cos := f32.SinCosTurn(u.Y)
	f.h = vec.V3(slope*cos, slope*sin, 1).Normalize()
	return !reflects
}

// Rough reports whether the facet is one of many.
func (f *Facet) Rough() bool { return !f.ggx.Smooth() }

// BareFresnel estimates the share of light that goes the facet's way, as plain glass would send it. It is never 0.
func (f *Facet) BareFresnel(cos float32) float32 {
	if !f.reflects {
		return 1
	}
	return max(Dielectric(max(cos, 1e-6), f.eta), 0.02)
}

// Scatter returns the direction in which the facet sends wo, on a surface with the given shading and
// geometric normals. It also returns the cosine between wo and the facet, and f·cos θi/pdf without the
// Fresnel term (Walter et al. 2007, equation 41), which is 0 if the ray cannot go that way.
func (f *Facet) Scatter(wo, normal, ng vec.Vec3) (wi vec.Vec3, cos, weight float32) {
	var m microsurface
	m.frame.Around(validReflectionNormal(wo, normal, ng))
	m.face(wo)
	cos = m.wo.Dot(f.h)
	local := m.wo.Reflect(f.h)
	switch {
	case f.reflects:
	case f.eta == 0:
		local.Z = -local.Z
	case refracted(cos, f.eta) == 0:
		return wi, cos, 0
	default:
		local = Refract(m.wo, f.h, f.eta)
	}
	wi = m.frame.ToWorld(local).Normalize()
	if cos <= 0 || local.Z > 0 != f.reflects || wi.Dot(ng) > 0 != f.reflects {
		return wi, cos, 0
	}
	if f.ggx.Smooth() {
		return wi, cos, 1
	}
	return wi, cos, f.ggx.G1(m.wo) * f.ggx.G2OverG1(m.wo, local) * cos / (m.wo.Z * f.h.Z)
}

// FacetFresnel returns the rest of the weight of [Facet.Scatter]: the Fresnel term, with the surface's
// colour and what its other layers leave.
func (b *BSDF) FacetFresnel(f *Facet, cos float32) spectra.Sampled {
	if !b.features.Has(feature.SolidGlass) {
		return b.specular.tint(cos, true)
	}
	reflected, refracted, _ := b.glass.fresnel(cos)
	if f.reflects {
		return reflected
	}
	return refracted
}

// FacetShare returns the share of a transmitted value of [BSDF.Eval] that comes from single facets, and
// not from multiple scattering.
func (b *BSDF) FacetShare(wi vec.Vec3, value spectra.Sampled) float32 {
	diffuse := b.diffuse(wi, max(-wi.Dot(b.normal), 1e-6), true)
	return f32.Saturate(1 - diffuse.Mean()/max(value.Mean(), 1/f32.Far))
}
