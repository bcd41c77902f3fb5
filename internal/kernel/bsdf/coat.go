package bsdf

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// coat is KHR_materials_clearcoat: a clear varnish of index 1.5, with its own roughness and normal.
type coat struct {
	microfacets microsurface
	weight      float32 // raised a little for the light that leaves after several facets
}

// coatF0 is the varnish's reflectance at normal incidence.
const coatF0 = 0.04

// CoatFresnel returns what a clear coat reflects at the given cosine.
func CoatFresnel(cos float32) float32 { return f32.Lerp(coatF0, 1, Grazing(cos)) }

// init prepares the coat, and returns the share of light that it reflects.
func (c *coat) init(tables *Tables, p *Parameters) float32 {
	c.microfacets.ggx = NewGGX(p.CoatRoughness)
	c.microfacets.frame.Around(validReflectionNormal(p.Wo, p.CoatNormal, p.Ng))
	c.microfacets.face(p.Wo)
	c.weight = p.Coat
	if c.microfacets.ggx.Smooth() {
		return p.Coat * CoatFresnel(c.microfacets.wo.Z)
	}
	fresnel := Schlick{spectra.Flat(coatF0), 1}
	out := tables.Isotropic(p.CoatRoughness, c.microfacets.wo.Z)
	first := out.reflected(fresnel).X
	all := first + out.Lost*multipleScattering(fresnel.mean(), tables.isotropicMean(knotOf(p.CoatRoughness, TableSide)).Lost).X
	c.weight *= all / first
	return p.Coat * all
}

func (c *coat) eval(wi vec.Vec3) (value, pdf float32) {
	white, pdf, cos := c.microfacets.reflection(c.microfacets.frame.ToLocal(wi))
	return c.weight * CoatFresnel(cos) * white, pdf
}
