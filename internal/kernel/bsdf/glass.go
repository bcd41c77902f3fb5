package bsdf

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// glass is the boundary of a volume: facets that reflect and refract by Fresnel's equations (Walter et
// al., "Microfacet Models for Refraction through Rough Surfaces", 2007). They are isotropic.
//
// Values are shares of energy. The factor η² on radiance is left to the path, which applies it once.
type glass struct {
	ggx       GGX
	roughness float32
	weight    float32
	optics    optics

	boundary   Interface
	heroEta    float32 // the relative index by which rays refract
	dispersive bool

	// Multiple scattering is a diffuse lobe: these weights times the single-scattering loss for wi.
	multipleUp, multipleDown float32
}

// init prepares the boundary, and returns the shares of light that leave after several facets.
func (g *glass) init(tables *Tables, p *Parameters, wo vec.Vec3, weight float32) (up, down float32) {
	g.ggx, g.roughness, g.weight = NewGGX(p.Roughness), p.Roughness, weight
	g.heroEta, g.dispersive = p.Interface.heroEta(p.Features), p.Features.Has(feature.Dispersion)
	if indicesMatch(g.boundary.Eta, g.heroEta) {
		g.ggx = GGX{}
	}
	g.multipleUp, g.multipleDown = 0, 0
	if g.ggx.Smooth() {
		return 0, 0
	}

	// Reciprocity holds if as much of this light crosses one way as the other, allowing for the denser
	// side's η² times the étendue. It is the most that both sides can give, less what Fresnel reflects.
	eta2 := g.boundary.Eta * g.boundary.Eta
	near, far := g.blend(tables.glassMean(g.roughness, g.boundary.Eta)), g.blend(tables.glassMean(g.roughness, 1/g.boundary.Eta))
	near, far = max(near, 1e-6), max(far, 1e-6)
	crossing := (1 - g.optics.specular*(20*Reflectance0(g.boundary.Eta)+1)/21) * min(1, eta2*far/near)
	lost := g.lost(tables, wo.Z, false)
	if g.optics.hasFilm() {
		lost = max(lost+g.filmLoss(wo), 0)
	}
	lost *= weight
	g.multipleUp, g.multipleDown = lost*(1-crossing)/near, lost*crossing/far
	return lost * (1 - crossing), lost * crossing
}

// indicesMatch reports whether a boundary has equal indices on both sides, so that there is nothing to be rough.
func indicesMatch(eta, heroEta float32) bool {
	return f32.Abs(eta-1) < 1e-3 || f32.Abs(heroEta-1) < 1e-3
}

func (g *glass) isDispersive() bool { return feature.Compiled(feature.Dispersion) && g.dispersive }

// etas returns the relative index at each wavelength.
func (g *glass) etas() spectra.Sampled {
	if g.isDispersive() {
		return g.boundary.Etas
	}
	return spectra.Flat(g.boundary.Eta)
}

// tint returns the factor on light that crosses.
func (g *glass) tint() spectra.Sampled {
	if g.isDispersive() {
		return g.optics.base.Mul(g.boundary.HeroWeight)
	}
	return g.optics.base
}

// filmLoss returns how much more light goes on to another facet because the film reflects it.
func (g *glass) filmLoss(wo vec.Vec3) (loss float32) {
	for i := range uint32(filmFacets) {
		h := g.ggx.SampleVisible(wo, filmFacet(i))
		bare, reflected, refracted := FacetLosses(g.ggx, g.boundary.Eta, wo, h)
		loss += (g.optics.film.over(max(wo.Dot(h), 1e-6), g.etas()).Mean() - bare) * (reflected - refracted)
	}
	return loss * g.optics.specular * g.optics.film.Strength / filmFacets
}

// FacetLosses returns the reflectance of the facet h, and the probabilities that the light that it reflects
// and refracts goes on to another.
func FacetLosses(g GGX, eta float32, wo, h vec.Vec3) (fresnel, reflected, refracted float32) {
	fresnel, reflected, refracted = Dielectric(max(wo.Dot(h), 1e-6), eta), 1, 1
	if wi := wo.Reflect(h); wi.Z > 0 {
		reflected = max(1-g.G2OverG1(wo, wi), 0)
	}
	if fresnel == 1 {
		return 1, reflected, reflected
	}
	if wi := Refract(wo, h, eta); wi.Z < 0 {
		refracted = max(1-g.G2OverG1(wo, wi), 0)
	}
	return fresnel, reflected, refracted
}

func (g *glass) blend(lost vec.Vec2) float32 { return f32.Lerp(lost.Y, lost.X, g.optics.specular) }

func (g *glass) lost(tables *Tables, cos float32, transmitted bool) float32 {
	eta := g.boundary.Eta
	if transmitted {
		eta = 1 / eta
	}
	return g.blend(tables.GlassLost(g.roughness, eta, cos))
}

// scattered returns the diffuse weight of light that met several facets.
func (g *glass) scattered(tables *Tables, cos float32, transmitted bool) spectra.Sampled {
	if g.ggx.Smooth() {
		return spectra.Sampled{}
	}
	lost := g.lost(tables, cos, transmitted)
	if transmitted {
		return g.tint().Scale(g.multipleDown * lost)
	}
	return spectra.Flat(g.multipleUp * lost)
}

// fresnel returns what a microfacet reflects and transmits, and the probability of sampling the reflection.
func (g *glass) fresnel(cos float32) (reflected, refracted spectra.Sampled, prob float32) {
	etas := g.etas()
	bare := spectra.Flat(Dielectric(cos, etas.X))
	if g.isDispersive() {
		bare = spectra.Of(bare.X, Dielectric(cos, etas.Y), Dielectric(cos, etas.Z), Dielectric(cos, etas.W))
	}
	f0 := Reflectance0(g.boundary.Eta)
	shift := g.optics.f0.Offset(-f0).Scale(1 / (1 - f0)) // KHR_materials_specular moves F0 this share of the way to 1
	reflected = bare.Add(complement(bare).Mul(shift))
	if g.optics.hasFilm() {
		reflected = reflected.Lerp(g.optics.film.over(cos, etas), g.optics.film.Strength)
	}
	// Total reflection is beyond the reach of any factor.
	total := spectra.Of(f32.Floor(bare.X), f32.Floor(bare.Y), f32.Floor(bare.Z), f32.Floor(bare.W))
	reflected = reflected.Scale(g.optics.specular).Max(total).Min(spectra.Flat(1))
	refracted = complement(reflected).Mul(g.tint())
	return reflected.Scale(g.weight), refracted.Scale(g.weight), reflected.Mean() / max(reflected.Mean()+refracted.Mean(), 1e-20)
}

// eval returns the light that met one facet, for local directions.
func (g *glass) eval(wo, wi vec.Vec3, transmitted bool) (value spectra.Sampled, pdf float32) {
	h := wo.Add(wi)
	if transmitted {
		h = wo.Add(wi.Scale(g.heroEta))
	}
	length2 := h.Dot(h)
	if g.ggx.Smooth() || wi.Z == 0 || (wi.Z < 0) != transmitted || length2 < 1e-20 {
		return value, 0
	}
	h = h.Scale(f32.Sign(h.Z) / f32.Sqrt(length2))
	cosO, cosI := wo.Dot(h), wi.Dot(h)
	if cosO <= 0 || (cosI < 0) != transmitted {
		return value, 0
	}
	reflected, refracted, prob := g.fresnel(cosO)
	// The density of the visible normal, times the Jacobian dh/dwi.
	density := g.ggx.VisiblePDF(wo, h) * f32.Abs(cosI) / length2
	if transmitted {
		density *= g.heroEta * g.heroEta
		return refracted.Scale(density * g.ggx.G2OverG1(wo, wi)), density * (1 - prob)
	}
	return reflected.Scale(density * g.ggx.G2OverG1(wo, wi)), density * prob
}

// sample returns a local direction, and its weight if the boundary is smooth. It is no sample if it is
// on the wrong side of the plane.
func (g *glass) sample(wo vec.Vec3, u vec.Vec2, uLobe float32) (wi vec.Vec3, weight spectra.Sampled, transmitted bool) {
	h := vec.V3(0, 0, 1)
	if !g.ggx.Smooth() {
		h = g.ggx.SampleVisible(wo, u)
	}
	reflected, refracted, prob := g.fresnel(max(wo.Dot(h), 1e-6))
	if uLobe < prob {
		return wo.Reflect(h), reflected.Scale(1 / prob), false
	}
	return Refract(wo, h, g.heroEta), refracted.Scale(1 / (1 - prob)), true
}
