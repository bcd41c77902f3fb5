package bsdf

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Scatter is a direction drawn from a BSDF.
type Scatter struct {
	Wi       vec.Vec3
	Weight   spectra.Sampled // the value over the density
	PDF      float32         // per solid angle; 0 for a smooth lobe, which no light sample can find
	Through  bool            // the ray leaves on the far side
	Straight bool            // it does so unbent, as a shadow ray would
}

// Sample draws a direction from u, choosing a lobe by pick, and reports whether there is one.
func (b *BSDF) Sample(u vec.Vec2, pick float32, s *Scatter) bool {
	s.Through, s.Straight, s.PDF = false, false, 0
	if !b.features.Has(feature.Layers) {
		s.Wi = sample.Cosine(b.normal, u)
		s.Weight, s.PDF = b.up, s.Wi.Dot(b.normal)*f32.InvPi
		return s.PDF > 0
	}
	found, smooth := b.direction(u, pick, s)
	if !found || smooth {
		return found
	}
	// Any rough lobe might have given this direction, so it is weighed against them all.
	side := Reflected
	if s.Through {
		side = Transmitted
	}
	value, pdf := b.Eval(s.Wi, side)
	s.Weight, s.PDF = value.Scale(1/pdf), pdf
	return pdf > 1/f32.Far
}

// direction samples one lobe. For a smooth one it sets the weight too.
func (b *BSDF) direction(u vec.Vec2, pick float32, s *Scatter) (found, smooth bool) {
	c, facets := b.chance, b.specular.facets
	if pick -= c.up; pick < 0 {
		s.Wi = sample.Cosine(b.normal, u)
		return true, false
	}
	if pick -= c.specular + c.sheet; pick < 0 && feature.Compiled(feature.Specular) {
		wi, chance := facets.sampleReflection(u), c.specular
		found, smooth = wi.Z > 0, facets.ggx.Smooth()
		if s.Through = feature.Compiled(feature.ThinGlass) && pick >= -c.sheet; s.Through {
			wi.Z, chance = -wi.Z, c.sheet
		}
		if s.Wi = facets.frame.ToWorld(wi); smooth {
			s.Weight, s.Straight = b.specular.tint(facets.wo.Z, s.Through).Scale(1/chance), s.Through
		}
		if s.Straight {
			s.Wi = b.wo.Neg()
		}
		return found && chance > 0, smooth
	}
	if pick -= c.glass; pick < 0 && feature.Compiled(feature.SolidGlass) {
		wi, weight, through := b.glass.sample(facets.wo, u, sample.Rescale(max(pick+c.glass, 0), c.glass))
		s.Wi, s.Weight, s.Through = facets.frame.ToWorld(wi), weight.Scale(1/c.glass), through
		return wi.Z != 0 && (wi.Z < 0) == through, b.glass.ggx.Smooth()
	}
	if pick -= c.coat; pick < 0 && feature.Compiled(feature.Clearcoat) {
		wi := b.coat.facets.sampleReflection(u)
		s.Wi, s.Weight = b.coat.facets.frame.ToWorld(wi), vec.Splat4(b.coat.weight*CoatFresnel(wi.Z)/c.coat)
		return wi.Z > 0, b.coat.facets.ggx.Smooth()
	}
	if pick -= c.sheen; pick < 0 && feature.Compiled(feature.Sheen) {
		s.Wi = b.sheen.sample(u)
		return true, false
	}
	s.Wi, s.Through = sample.Cosine(b.normal.Neg(), u), true
	return c.down > 0, false
}
