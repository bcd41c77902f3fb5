// Package bsdf says how a surface scatters light.
//
// It models glTF's metallic-roughness material: GGX microfacets over a diffuse base, or of metal.
// Unlike glTF's sample formulas it conserves energy. Light that bounces among the facets comes back
// as a diffuse lobe, and the base receives exactly what the facets do not reflect.
//
// Directions are unit vectors in world space that point away from the surface: wo towards the
// camera, wi towards the light. Values include the cosine of wi.
package bsdf

import (
	"github.com/metatron-render/metatron/internal/kernel/f32"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/vec"
)

// Parameters describe a surface at one point. All factors are in [0, 1].
type Parameters struct {
	Features feature.Set // the layers that it has; the fields of the others are not read

	Wo     vec.Vec3
	Side   vec.Vec3 // the triangle's normal, on the side of Wo
	Normal vec.Vec3 // the shading normal, on that side too

	Base                spectra.Sampled
	Metallic, Roughness float32
	Specular            float32         // the strength of the dielectric's reflection
	F0                  spectra.Sampled // its colour straight on, at full strength
	F0Peak              float32         // the greatest F0 at any wavelength
}

// BSDF is a surface's scattering for one wo.
type BSDF struct {
	tables   *Tables
	features feature.Set
	normal   vec.Vec3

	diffuse spectra.Sampled // the base's weight, but for the part that depends on wi

	facets    microsurface
	roughness float32
	specular  specular
	scattered spectra.Sampled // the weight of light that met several facets, likewise
	shade     vec.Vec3        // the dielectric's F0, F90 and escaping share, which shade the base

	specularChance float32
}

// Scatter is a direction drawn from a BSDF.
type Scatter struct {
	Wi     vec.Vec3
	Weight spectra.Sampled // the value over the density
	PDF    float32         // per solid angle; 0 for a perfect mirror, which no light sample can find
}

// Init prepares the BSDF.
func (b *BSDF) Init(tables *Tables, p *Parameters) {
	b.tables, b.features, b.normal = tables, p.Features, p.Normal
	b.diffuse, b.specularChance = p.Base, 0
	if !b.features.Has(feature.Specular) {
		return
	}
	b.facets.init(p.Wo, p.Normal, p.Side, NewGGX(p.Roughness))
	b.roughness = p.Roughness
	out, mean := tables.At(p.Roughness, b.facets.wo.Z), tables.mean(p.Roughness)

	dielectric, metal := Schlick{p.F0.Scale(p.Specular), p.Specular}, Schlick{p.Base, 1}
	b.specular.fresnel = Schlick{dielectric.F0.Lerp(metal.F0, p.Metallic), f32.Lerp(p.Specular, 1, p.Metallic)}
	escapes := escaping(dielectric.mean(), mean.Lost).Lerp(escaping(metal.mean(), mean.Lost), p.Metallic)
	b.scattered = escapes.Scale(out.Lost / max(mean.Lost, 1e-6))

	// As in glTF, a tinted reflection darkens the base without giving it the opposite tint.
	grey := Schlick{vec.Splat4(p.F0Peak * p.Specular), p.Specular}
	b.shade = vec.V3(grey.F0.X, grey.F90, escaping(grey.mean(), mean.Lost).X)
	base := p.Base.Scale((1 - p.Metallic) * b.unshaded(out))
	b.diffuse = base.Scale(1 / max(b.unshaded(mean), 1e-6))

	glossy := out.reflected(b.specular.fresnel).Mean()
	b.specularChance = glossy / max(glossy+base.Mean()+escapes.Mean()*out.Lost, 1e-20)
}

// unshaded returns the share of light that the dielectric's facets let through to the base.
func (b *BSDF) unshaded(a Albedo) float32 {
	return max(1-b.shade.Dot(vec.V3(1-a.Lost-a.Grazing, a.Grazing, a.Lost)), 0)
}

// Rough reports whether [BSDF.Eval] can be other than zero, so that lights are worth sampling.
func (b *BSDF) Rough() bool {
	return b.diffuse.Greatest() > 0 || b.features.Has(feature.Specular) && !b.facets.ggx.Smooth()
}

// Eval returns the BSDF times cos θi, and the density with which [BSDF.Sample] gives wi. Perfect
// mirrors are left out of both.
func (b *BSDF) Eval(wi vec.Vec3) (value spectra.Sampled, pdf float32) {
	cos := max(wi.Dot(b.normal), 0)
	if !b.features.Has(feature.Specular) {
		return b.diffuse.Scale(cos * f32.InvPi), cos * f32.InvPi
	}
	in := b.tables.At(b.roughness, cos)
	value = b.diffuse.Scale(b.unshaded(in)).Add(b.scattered.Scale(in.Lost)).Scale(cos * f32.InvPi)
	glossy, glossyPDF, facetCos := b.facets.reflection(b.facets.frame.ToLocal(wi))
	return value.Add(b.specular.at(facetCos).Scale(glossy)), f32.Lerp(cos*f32.InvPi, glossyPDF, b.specularChance)
}

// Sample draws a direction from u, choosing a lobe by pick, and reports whether there is one.
func (b *BSDF) Sample(u vec.Vec2, pick float32, s *Scatter) bool {
	if !b.features.Has(feature.Specular) {
		s.Wi = sample.Cosine(b.normal, u)
		s.Weight, s.PDF = b.diffuse, s.Wi.Dot(b.normal)*f32.InvPi
		return s.PDF > 0
	}
	if pick < b.specularChance {
		wi := b.facets.sampleReflection(u)
		if wi.Z <= 0 {
			return false
		}
		s.Wi = b.facets.frame.ToWorld(wi)
		if b.facets.ggx.Smooth() {
			s.Weight, s.PDF = b.specular.at(wi.Z).Scale(1/b.specularChance), 0
			return true
		}
	} else {
		s.Wi = sample.Cosine(b.normal, u)
	}
	value, pdf := b.Eval(s.Wi)
	s.Weight, s.PDF = value.Scale(1/pdf), pdf
	return pdf > 0
}
