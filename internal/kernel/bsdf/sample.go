package bsdf

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Sample is a direction drawn from a BSDF.
type Sample struct {
	Wi          vec.Vec3
	Weight      spectra.Sampled // f·cos θi/pdf
	PDF         float32         // per solid angle; 0 for a delta lobe, which no light sample can find
	Transmitted bool            // the ray leaves on the far side
	Straight    bool            // it does so unbent, as a shadow ray would
	Clear       bool            // the lobe is that of a nearly smooth sheet or solid of glass
	Glass       bool            // it is that of a solid of glass, however rough
	Mirrored    bool            // the path has turned the direction, which led into the triangle
}

// Sample draws a direction from u, choosing a lobe by uLobe, and reports whether there is one.
func (b *BSDF) Sample(u vec.Vec2, uLobe float32, s *Sample) bool {
	found, smooth := b.SampleLobe(u, uLobe, s)
	if !found || smooth {
		return found
	}
	value, pdf := b.Eval(s.Wi, SideOf(s.Transmitted))
	s.Weight, s.PDF = value.Scale(1/pdf), pdf
	return pdf > 1/f32.Far
}

// SampleLobe is the first half of [BSDF.Sample]. It sets the weight only for a smooth lobe. Any rough lobe
// might have given the direction of another, so that one's weight is the whole BSDF over the mixture's density.
func (b *BSDF) SampleLobe(u vec.Vec2, uLobe float32, s *Sample) (found, smooth bool) {
	s.Transmitted, s.Straight, s.Clear, s.Glass, s.PDF = false, false, false, false, 0
	if !b.features.Has(feature.Layers) || uLobe < b.prob.up {
		s.Wi = sample.Cosine(b.normal, u)
		return true, false
	}
	c, microfacets := b.prob, b.specular.microfacets
	uLobe -= c.up
	uLobe -= c.specular + c.sheet
	if uLobe < 0 && feature.Compiled(feature.Specular) {
		wi, prob := microfacets.sampleReflection(u), c.specular
		found, smooth = wi.Z > 0, microfacets.ggx.Smooth()
		s.Transmitted = feature.Compiled(feature.ThinGlass) && uLobe >= -c.sheet
		if s.Transmitted {
			wi.Z, prob, s.Clear = -wi.Z, c.sheet, b.specular.roughness <= specularRoughness
		}
		s.Wi = microfacets.frame.ToWorld(wi)
		if smooth {
			s.Weight, s.Straight = b.specular.tint(microfacets.wo.Z, s.Transmitted).Scale(1/prob), s.Transmitted
		}
		if s.Straight {
			s.Wi = b.wo.Neg()
		}
		return found && prob > 0, smooth
	}
	uLobe -= c.glass
	if uLobe < 0 && feature.Compiled(feature.SolidGlass) {
		wi, weight, transmitted := b.glass.sample(microfacets.wo, u, sample.Rescale(max(uLobe+c.glass, 0), c.glass))
		s.Wi, s.Weight, s.Transmitted = microfacets.frame.ToWorld(wi), weight.Scale(1/c.glass), transmitted
		s.Clear, s.Glass = b.specular.roughness <= specularRoughness, true
		return wi.Z != 0 && (wi.Z < 0) == transmitted, b.glass.ggx.Smooth()
	}
	uLobe -= c.coat
	if uLobe < 0 && feature.Compiled(feature.Clearcoat) {
		b.coat.facets(b.wo, &microfacets)
		wi := microfacets.sampleReflection(u)
		s.Wi, s.Weight = microfacets.frame.ToWorld(wi), spectra.Flat(b.coat.weight*CoatFresnel(wi.Z)/c.coat)
		return wi.Z > 0, b.coat.ggx.Smooth()
	}
	uLobe -= c.sheen
	if uLobe < 0 && feature.Compiled(feature.Sheen) {
		s.Wi = b.sheen.sample(u)
		return true, false
	}
	s.Wi, s.Transmitted = sample.Cosine(b.normal.Neg(), u), true
	return c.down > 0, false
}
