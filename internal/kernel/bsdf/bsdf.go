// Package bsdf says how a surface scatters light.
//
// It models glTF's material as one stack of layers: a coat, sheen, and microfacets, which are of metal
// or lie over a base that is diffuse, a thin sheet or a volume. Unlike glTF's sample formulas it
// conserves energy. Each layer passes on exactly what it does not reflect, and light that bounces
// among the facets comes back as a diffuse lobe.
//
// The facets and the base are reciprocal. A coat, sheen or film shades what is below it by wo alone,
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
	up, down spectra.Sampled // the diffuse base's weights, but for the facets' shade from wi

	chance chances
}

// chances are those of sampling each lobe, by its share of the light.
type chances struct{ coat, sheen, specular, sheet, glass, up, down float32 }

// Init prepares the BSDF, handing the light down from layer to layer.
func (b *BSDF) Init(tables *Tables, p *Parameters) {
	b.tables, b.features, b.wo, b.normal, b.up = tables, p.Features, p.Wo, p.Normal, p.Base
	if !b.features.Has(feature.Layers) {
		return
	}
	c, left := chances{}, float32(1)
	if b.features.Has(feature.Clearcoat) {
		c.coat = b.coat.init(tables, p)
		left -= c.coat
	}
	if b.features.Has(feature.Sheen) {
		c.sheen = b.sheen.init(tables, p, left)
		left -= c.sheen
	}

	shares := budget{base: vec.Splat4(1), spread: 1}
	if b.features.Has(feature.Specular) {
		metal, dielectric, sheet := left*p.Metallic, left*(1-p.Metallic), float32(0)
		if left = dielectric; b.features.Has(feature.ThinGlass) {
			sheet, left = dielectric*p.Transmission, dielectric*(1-p.Transmission)
		} else if b.features.Has(feature.SolidGlass) {
			c.glass, left = dielectric*p.Transmission, dielectric*(1-p.Transmission)
			dielectric = left
		}
		b.specular.init(tables, p, dielectric, metal, sheet, &shares)
		c.specular, c.sheet, c.up, c.down = shares.reflected, shares.transmitted, shares.up, shares.down
	}
	if b.features.Has(feature.SolidGlass) {
		up, down := b.glass.init(tables, p, b.specular.facets.wo, c.glass)
		c.glass, c.up, c.down = c.glass-up-down, c.up+up, c.down+down
	}

	b.up, b.down = p.Base.Mul(shares.base).Scale(left), vec.Vec4{}
	if b.features.Has(feature.DiffuseTransmission) {
		b.up, b.down = b.up.Scale(1-p.Translucency), p.TranslucentColor.Mul(shares.base).Scale(left*p.Translucency)
	}
	c.up, c.down = c.up+b.up.Mean(), c.down+b.down.Mean()
	b.up, b.down = b.up.Scale(shares.spread), b.down.Scale(shares.spread)

	k := 1 / max(c.coat+c.sheen+c.specular+c.sheet+c.glass+c.up+c.down, 1e-20)
	b.chance = chances{k * c.coat, k * c.sheen, k * c.specular, k * c.sheet, k * c.glass, k * c.up, k * c.down}
}

// Rough reports whether [BSDF.Eval] can be other than zero, so that lights are worth sampling.
func (b *BSDF) Rough() bool {
	if !b.features.Has(feature.Layers) {
		return b.up.Greatest() > 0
	}
	return b.chance.up+b.chance.down+b.chance.sheen > 0 ||
		b.features.Has(feature.Specular) && !b.specular.facets.ggx.Smooth() ||
		b.features.Has(feature.Clearcoat) && !b.coat.facets.ggx.Smooth()
}

// Side selects the lobes on one side of the surface. With shading normals, a direction alone does not.
type Side uint32

// The sides.
const (
	Reflected Side = iota
	Transmitted
	// Diffused is Transmitted without the lobe that [BSDF.Straight] stands in for.
	Diffused
)

// Eval returns the BSDF times cos θi, and the density with which [BSDF.Sample] gives wi on that side.
// Perfectly smooth lobes are left out of both.
func (b *BSDF) Eval(wi vec.Vec3, side Side) (value spectra.Sampled, pdf float32) {
	through := feature.Compiled(feature.Transmission) && side != Reflected
	cos := wi.Dot(b.normal)
	if !b.features.Has(feature.Layers) {
		return b.up.Scale(max(cos, 0) * f32.InvPi), max(cos, 0) * f32.InvPi
	}
	if through {
		value, pdf = b.diffuse(wi, max(-cos, 0), true), b.chance.down*max(-cos, 0)*f32.InvPi
	} else {
		value, pdf = b.diffuse(wi, max(cos, 0), false), b.chance.up*max(cos, 0)*f32.InvPi
	}

	if b.features.Has(feature.Specular) {
		local, chance := b.specular.facets.frame.ToLocal(wi), b.chance.specular
		if through {
			chance = b.chance.sheet
		}
		if chance > 0 && (side != Diffused || !b.nearlyClear()) {
			lobe, density := b.specular.eval(local, through)
			value, pdf = value.Add(lobe), pdf+chance*density
		}
		if b.features.Has(feature.SolidGlass) {
			lobe, density := b.glass.eval(b.specular.facets.wo, local, through)
			value, pdf = value.Add(lobe), pdf+b.chance.glass*density
		}
	}
	if b.features.Has(feature.Sheen) && !through {
		lobe, density := b.sheen.eval(wi)
		value, pdf = value.Add(lobe), pdf+b.chance.sheen*density
	}
	if b.features.Has(feature.Clearcoat) && !through {
		lobe, density := b.coat.eval(wi)
		value, pdf = value.Offset(lobe), pdf+b.chance.coat*density
	}
	return value, pdf
}

// diffuse returns the base's lobe on one side, with the light that met several facets.
func (b *BSDF) diffuse(wi vec.Vec3, cos float32, through bool) spectra.Sampled {
	weight, scattered := b.up, b.specular.scatteredUp
	if through {
		weight, scattered = b.down, b.specular.scatteredDown
	}
	if b.features.Has(feature.Specular) {
		in := b.specular.albedo(b.tables, cos, wi.Dot(b.specular.tangent))
		weight = weight.Scale(b.specular.unshaded(in)).Add(scattered.Scale(in.Lost))
	}
	if b.features.Has(feature.Dispersion) && through {
		weight = weight.Mul(b.glass.step.Keep)
	}
	if b.features.Has(feature.SolidGlass) {
		weight = weight.Add(b.glass.scattered(b.tables, cos, through))
	}
	return weight.Scale(cos * f32.InvPi)
}

// clearRoughness is the roughness below which a sheet's lobe is too narrow for scattered rays to find
// the light of a point through it in any useful time.
const clearRoughness = 0.25

func (b *BSDF) nearlyClear() bool {
	return b.features.Has(feature.ThinGlass) && b.specular.facets.ggx.X < clearRoughness*clearRoughness
}

// Straight returns the light that goes straight through a smooth sheet. With nearly set, it also
// takes the narrow lobe of a nearly smooth one to go straight.
func (b *BSDF) Straight(nearly bool) spectra.Sampled {
	if !b.nearlyClear() || !nearly && !b.specular.facets.ggx.Smooth() {
		return vec.Vec4{}
	}
	wo := b.specular.facets.wo
	return b.specular.tint(wo.Z, true).Scale(1 - b.specular.albedo(b.tables, wo.Z, wo.X).Lost)
}
