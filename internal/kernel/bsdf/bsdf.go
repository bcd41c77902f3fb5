// Package bsdf says how a surface scatters light.
//
// It models glTF's material as one stack of layers: a coat, sheen, and microfacets, which are of metal
// or lie over a base that is diffuse, a thin sheet or a volume. Unlike glTF's sample formulas it
// conserves energy. Each layer passes on exactly what it does not reflect, and light that bounces
// among the facets comes back as a diffuse lobe.
//
// The facets and the base are reciprocal. A coat, sheen or film attenuates what is below it by wo alone,
// as in glTF: for an arbitrary base, no reciprocal weight keeps the energy.
//
// Directions are unit vectors in world space that point away from the surface: wo towards the
// camera, wi towards the light. Values include the cosine of wi.
package bsdf

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// BSDF is a surface's scattering for one wo. Only the layers that it has are ever touched.
type BSDF struct {
	tables     *Tables
	features   feature.Set
	wo, normal vec.Vec3

	coat     coat
	sheen    sheen
	specular specular
	glass    glass
	up, down spectra.Sampled // the diffuse base's reflectance and transmittance, before the microfacets attenuate wi

	prob lobeProbabilities
}

// lobeProbabilities are the probabilities of sampling each lobe, in proportion to its albedo.
type lobeProbabilities struct{ coat, sheen, specular, sheet, glass, up, down float32 }

// Init prepares the BSDF from the top layer down. Each layer takes its albedo out of the remaining energy.
func (b *BSDF) Init(tables *Tables, p *Parameters) {
	b.tables, b.features, b.wo, b.normal, b.up = tables, p.Features, p.Wo, p.Normal, p.Base
	if !b.features.Has(feature.Layers) {
		return
	}
	b.copyParameters(p)
	c, remaining := lobeProbabilities{}, float32(1)
	if b.features.Has(feature.Clearcoat) {
		c.coat = b.coat.init(tables, p)
		remaining -= c.coat
	}
	if b.features.Has(feature.Sheen) {
		c.sheen = b.sheen.init(tables, p, remaining)
		remaining -= c.sheen
	}

	split := energySplit{base: spectra.Flat(1), normalization: 1}
	if b.features.Has(feature.Specular) {
		metal, dielectric, sheet := remaining*p.Metallic, remaining*(1-p.Metallic), float32(0)
		remaining = dielectric
		if b.features.Has(feature.ThinGlass) {
			sheet, remaining = dielectric*p.Transmission, dielectric*(1-p.Transmission)
		} else if b.features.Has(feature.SolidGlass) {
			c.glass, remaining = dielectric*p.Transmission, dielectric*(1-p.Transmission)
			dielectric = remaining
		}
		b.specular.init(tables, p, dielectric, metal, sheet, &split)
		c.specular, c.sheet, c.up, c.down = split.reflected, split.transmitted, split.up, split.down
	}
	if b.features.Has(feature.SolidGlass) {
		up, down := b.glass.init(tables, p, b.specular.microfacets.wo, c.glass)
		c.glass, c.up, c.down = c.glass-up-down, c.up+up, c.down+down
	}

	b.up, b.down = p.Base.Mul(split.base).Scale(remaining), spectra.Sampled{}
	if b.features.Has(feature.DiffuseTransmission) {
		b.up, b.down = b.up.Scale(1-p.Translucency), p.TranslucentColor.Mul(split.base).Scale(remaining*p.Translucency)
		c.down, b.down = c.down+b.down.Mean(), b.down.Scale(split.normalization)
	}
	c.up, b.up = c.up+b.up.Mean(), b.up.Scale(split.normalization)

	k := 1 / f32.AtLeast(c.coat+c.sheen+c.specular+c.sheet+c.glass+c.up+c.down, 1e-20)
	b.prob = lobeProbabilities{k * c.coat, k * c.sheen, k * c.specular, k * c.sheet, k * c.glass, k * c.up, k * c.down}
}

// copyParameters gives the layers what they keep of the parameters unchanged. On a GPU it takes no branch, so that
// the compiler keeps one register for each value, however many layers hold it.
func (b *BSDF) copyParameters(p *Parameters) {
	o := opticsOf(p)
	b.specular.optics = o
	if feature.OnGPU() || p.Features.Has(feature.SolidGlass|feature.Conductor) {
		b.glass.optics, b.glass.boundary, b.specular.n, b.specular.k = o, p.Interface, p.N, p.K
	}
}

// HasNonDelta reports whether any lobe is not perfectly smooth. Only then can [BSDF.Eval] be other than zero,
// so that lights are worth sampling.
func (b *BSDF) HasNonDelta() bool {
	if !b.features.Has(feature.Layers) {
		return b.up.Positive()
	}
	return b.prob.up+b.prob.down+b.prob.sheen > 0 ||
		b.features.Has(feature.Specular) && !b.specular.microfacets.ggx.Smooth() ||
		b.features.Has(feature.Clearcoat) && !b.coat.ggx.Smooth()
}

// Side selects the lobes on one side of the surface. With shading normals, a direction alone does not.
type Side uint32

// The sides.
const (
	Reflected Side = iota
	Transmitted
	// Diffused is Transmitted without the lobe that [Straight] stands in for.
	Diffused
)

// SideOf returns [Transmitted] or [Reflected].
func SideOf(transmitted bool) Side {
	if transmitted {
		return Transmitted
	}
	return Reflected
}

// RoughShare returns the share of the samples that are drawn from lobes as wide as a hemisphere.
func (b *BSDF) RoughShare() float32 {
	const wide = 0.6 // a roughness
	if !b.features.Has(feature.Layers) {
		return 1
	}
	if b.features.Has(feature.Specular) && b.specular.roughness >= wide {
		return b.prob.up + b.prob.sheen + b.prob.specular
	}
	return b.prob.up + b.prob.sheen
}

// Eval returns the BSDF times cos θi, and the density with which [BSDF.Sample] gives wi on that side.
// Perfectly smooth lobes are left out of both.
func (b *BSDF) Eval(wi vec.Vec3, side Side) (value spectra.Sampled, pdf float32) {
	transmitted := feature.Compiled(feature.Transmission) && side != Reflected
	cos := wi.Dot(b.normal)
	if !b.features.Has(feature.Layers) {
		pdf = f32.AtLeast(cos, 0) * f32.InvPi
		return b.up.Scale(pdf), pdf
	}
	diffuseProb := b.prob.up
	if transmitted {
		cos, diffuseProb = -cos, b.prob.down
	}
	if cos > 0 {
		value, pdf = b.diffuse(wi, cos, transmitted), diffuseProb*cos*f32.InvPi
	}

	if b.features.Has(feature.Specular) {
		local, prob := b.specular.microfacets.frame.ToLocal(wi), b.prob.specular
		if transmitted {
			prob = b.prob.sheet
		}
		if prob > 0 && (side != Diffused || !b.nearlySmoothSheet()) {
			lobe, density := b.specular.eval(local, transmitted)
			value, pdf = value.Add(lobe), pdf+prob*density
		}
		if b.features.Has(feature.SolidGlass) {
			lobe, density := b.glass.eval(b.specular.microfacets.wo, local, transmitted)
			value, pdf = value.Add(lobe), pdf+b.prob.glass*density
		}
	}
	if b.features.Has(feature.Sheen) && !transmitted {
		lobe, density := b.sheen.eval(b.wo, wi)
		value, pdf = value.Add(lobe), pdf+b.prob.sheen*density
	}
	if b.features.Has(feature.Clearcoat) && !transmitted {
		lobe, density := b.coat.eval(b.wo, wi)
		value, pdf = value.Offset(lobe), pdf+b.prob.coat*density
	}
	return value, pdf
}

// diffuse returns the base's lobe on one side, plus the multiple scattering among the microfacets.
func (b *BSDF) diffuse(wi vec.Vec3, cos float32, transmitted bool) spectra.Sampled {
	weight, scattered := b.up, b.specular.multipleUp
	if transmitted {
		weight, scattered = b.down, b.specular.multipleDown
	}
	if b.features.Has(feature.Specular) {
		in := b.specular.albedo(b.tables, cos, wi.Dot(b.specular.tangent))
		weight = weight.Scale(b.specular.baseTransmittance(in)).Add(scattered.Scale(in.Lost))
	}
	if b.features.Has(feature.Dispersion) && transmitted {
		weight = weight.Mul(b.glass.boundary.HeroWeight)
	}
	if b.features.Has(feature.SolidGlass) {
		weight = weight.Add(b.glass.scattered(b.tables, cos, transmitted))
	}
	return weight.Scale(cos * f32.InvPi)
}

// ClearRoughness is the roughness below which the lobe of glass is so narrow that scattered rays would almost
// never find the light of a point source through it.
const ClearRoughness = 0.25

func (b *BSDF) nearlySmoothSheet() bool {
	return b.features.Has(feature.ThinGlass) && b.specular.nearlySmooth()
}

// MayPassStraight reports whether a sheet of the given roughness lets any light straight through. With nearly set, the
// narrow lobe of a nearly smooth one is taken to go straight too.
func MayPassStraight(roughness float32, nearly bool) bool {
	return NewGGX(roughness).Smooth() || nearly && roughness < ClearRoughness
}

// Straight returns the light that goes straight through a sheet; see [MayPassStraight]. It needs only a part of a
// [BSDF], which keeps the code of a shadow ray small.
func Straight(tables *Tables, p *Parameters, nearly bool) spectra.Sampled {
	var s specular
	s.shape(p)
	if !p.Features.Has(feature.ThinGlass) || !s.nearlySmooth() || !nearly && !s.microfacets.ggx.Smooth() {
		return spectra.Sampled{}
	}
	remaining := float32(1)
	if p.Features.Has(feature.Clearcoat) {
		var c coat
		remaining -= c.init(tables, p)
	}
	if p.Features.Has(feature.Sheen) {
		var fibres sheen
		remaining -= fibres.init(tables, p, remaining)
	}
	s.optics, s.dielectricWeight = opticsOf(p), remaining*(1-p.Metallic)
	s.sheetWeight = s.dielectricWeight * p.Transmission
	wo := s.microfacets.wo
	return s.tint(wo.Z, true).Scale(1 - s.albedo(tables, wo.Z, wo.X).Lost)
}
