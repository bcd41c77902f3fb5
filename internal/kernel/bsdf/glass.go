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
	tint      spectra.Sampled // on light that crosses

	step       Interface
	hero       float32 // the eta by which rays bend
	dispersive bool
	film       Film
	specular   float32
	shift      spectra.Sampled // how KHR_materials_specular moves F0, as a share of the way to 1

	// Light that met several facets leaves diffusely, by these weights times what is lost from wi.
	scatteredUp, scatteredDown float32
}

// init prepares the boundary, and returns the shares of light that leave after several facets.
func (g *glass) init(tables *Tables, p *Parameters, wo vec.Vec3, weight float32) (up, down float32) {
	g.ggx, g.roughness, g.weight, g.tint = NewGGX(p.Roughness), p.Roughness, weight, p.Base
	g.step, g.hero, g.specular = p.Interface, p.Interface.Eta, p.Specular
	if g.dispersive = p.Features.Has(feature.Dispersion); g.dispersive {
		g.hero, g.tint = g.step.Etas.Dot(g.step.Hero), g.tint.Mul(g.step.Keep)
	} else {
		g.step.Etas = vec.Splat4(g.step.Eta)
	}
	if g.film.Strength = 0; p.Features.Has(feature.Iridescence) {
		g.film = p.Film
	}
	f0 := Reflectance0(g.step.Eta)
	g.shift = p.F0.Offset(-f0).Scale(1 / (1 - f0))

	// Between equal indices there is nothing to be rough.
	if f32.Abs(g.step.Eta-1) < 1e-3 || f32.Abs(g.hero-1) < 1e-3 {
		g.ggx = GGX{}
	}
	if g.scatteredUp, g.scatteredDown = 0, 0; g.ggx.Smooth() {
		return 0, 0
	}

	// Reciprocity holds if as much of this light crosses one way as the other, allowing for the denser
	// side's η² times the étendue. It is the most that both sides can give, less what Fresnel reflects.
	eta2 := g.step.Eta * g.step.Eta
	near, far := g.blend(tables.glassMean(g.roughness, g.step.Eta)), g.blend(tables.glassMean(g.roughness, 1/g.step.Eta))
	near, far = max(near, 1e-6), max(far, 1e-6)
	crossing := (1 - g.specular*(20*f0+1)/21) * min(1, eta2*far/near)
	lost := g.lost(tables, wo.Z, false)
	if g.hasFilm() {
		lost = max(lost+g.filmLoss(wo), 0)
	}
	lost *= weight
	g.scatteredUp, g.scatteredDown = lost*(1-crossing)/near, lost*crossing/far
	return lost * (1 - crossing), lost * crossing
}

func (g *glass) hasFilm() bool { return feature.Compiled(feature.Iridescence) && g.film.Strength > 0 }

// filmLoss returns how much more light goes on to another facet because the film reflects it.
func (g *glass) filmLoss(wo vec.Vec3) (loss float32) {
	for i := range uint32(filmFacets) {
		h := g.ggx.SampleVisible(wo, filmFacet(i))
		bare, reflected, refracted := FacetLosses(g.ggx, g.step.Eta, wo, h)
		loss += (g.film.over(max(wo.Dot(h), 1e-6), g.step.Etas).Mean() - bare) * (reflected - refracted)
	}
	return loss * g.specular * g.film.Strength / filmFacets
}

// FacetLosses returns the reflectance of the facet h, and the chances that the light that it reflects
// and refracts goes on to another.
func FacetLosses(g GGX, eta float32, wo, h vec.Vec3) (fresnel, reflected, refracted float32) {
	fresnel, reflected, refracted = Dielectric(max(wo.Dot(h), 1e-6), eta), 1, 1
	if wi := wo.Reflect(h); wi.Z > 0 {
		reflected = max(1-g.Unshadowed(wo, wi), 0)
	}
	if fresnel == 1 {
		return 1, reflected, reflected
	}
	if wi := Refract(wo, h, eta); wi.Z < 0 {
		refracted = max(1-g.Unshadowed(wo, wi), 0)
	}
	return fresnel, reflected, refracted
}

func (g *glass) blend(lost vec.Vec2) float32 { return f32.Lerp(lost.Y, lost.X, g.specular) }

func (g *glass) lost(tables *Tables, cos float32, through bool) float32 {
	eta := g.step.Eta
	if through {
		eta = 1 / eta
	}
	return g.blend(tables.GlassLost(g.roughness, eta, cos))
}

// scattered returns the diffuse weight of light that met several facets.
func (g *glass) scattered(tables *Tables, cos float32, through bool) spectra.Sampled {
	if g.ggx.Smooth() {
		return vec.Vec4{}
	}
	lost := g.lost(tables, cos, through)
	if through {
		return g.tint.Scale(g.scatteredDown * lost)
	}
	return vec.Splat4(g.scatteredUp * lost)
}

// split returns what a facet reflects and lets through, and the chance of sampling the reflection.
func (g *glass) split(cos float32) (reflected, refracted spectra.Sampled, chance float32) {
	etas := g.step.Etas
	bare := vec.Splat4(Dielectric(cos, etas.X))
	if feature.Compiled(feature.Dispersion) && g.dispersive {
		bare = vec.V4(bare.X, Dielectric(cos, etas.Y), Dielectric(cos, etas.Z), Dielectric(cos, etas.W))
	}
	reflected = bare.Add(complement(bare).Mul(g.shift))
	if g.hasFilm() {
		reflected = reflected.Lerp(g.film.over(cos, etas), g.film.Strength)
	}
	// Total reflection is beyond the reach of any factor.
	total := vec.V4(f32.Floor(bare.X), f32.Floor(bare.Y), f32.Floor(bare.Z), f32.Floor(bare.W))
	reflected = reflected.Scale(g.specular).Max(total).Min(vec.Splat4(1))
	refracted = complement(reflected).Mul(g.tint)
	return reflected.Scale(g.weight), refracted.Scale(g.weight), reflected.Mean() / max(reflected.Mean()+refracted.Mean(), 1e-20)
}

// eval returns the light that met one facet, for local directions.
func (g *glass) eval(wo, wi vec.Vec3, through bool) (value spectra.Sampled, pdf float32) {
	h := wo.Add(wi)
	if through {
		h = wo.Add(wi.Scale(g.hero))
	}
	length2 := h.Dot(h)
	if g.ggx.Smooth() || wi.Z == 0 || (wi.Z < 0) != through || length2 < 1e-20 {
		return value, 0
	}
	h = h.Scale(f32.Sign(h.Z) / f32.Sqrt(length2))
	cosO, cosI := wo.Dot(h), wi.Dot(h)
	if cosO <= 0 || (cosI < 0) != through {
		return value, 0
	}
	reflected, refracted, chance := g.split(cosO)
	// The density of the facet, times how fast it turns with wi.
	density := g.ggx.Visible(wo, h) * f32.Abs(cosI) / length2
	if through {
		density *= g.hero * g.hero
		return refracted.Scale(density * g.ggx.Unshadowed(wo, wi)), density * (1 - chance)
	}
	return reflected.Scale(density * g.ggx.Unshadowed(wo, wi)), density * chance
}

// sample returns a local direction, and its weight if the boundary is smooth. It is no sample if it is
// on the wrong side of the plane.
func (g *glass) sample(wo vec.Vec3, u vec.Vec2, pick float32) (wi vec.Vec3, weight spectra.Sampled, through bool) {
	h := vec.V3(0, 0, 1)
	if !g.ggx.Smooth() {
		h = g.ggx.SampleVisible(wo, u)
	}
	reflected, refracted, chance := g.split(max(wo.Dot(h), 1e-6))
	if pick < chance {
		return wo.Reflect(h), reflected.Scale(1 / chance), false
	}
	return Refract(wo, h, g.hero), refracted.Scale(1 / (1 - chance)), true
}
