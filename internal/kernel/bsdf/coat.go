package bsdf

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// coat is KHR_materials_clearcoat: a clear varnish of index 1.5, with its own roughness and normal.
type coat struct {
	normal vec.Vec3
	ggx    GGX
	weight float32 // raised a little for the light that leaves after several facets
}

// coatF0 is the varnish's reflectance at normal incidence.
const coatF0 = 0.04

// CoatFresnel returns what a clear coat reflects at the given cosine.
func CoatFresnel(cos float32) float32 { return f32.Lerp(coatF0, 1, Grazing(cos)) }

// init prepares the coat, and returns the share of light that it reflects.
func (c *coat) init(tables *Tables, p *Parameters) float32 {
	c.normal, c.ggx, c.weight = validReflectionNormal(p.Wo, p.CoatNormal, p.Ng), NewGGX(p.CoatRoughness), p.Coat
	cos := f32.AtLeast(p.Wo.Dot(c.normal), leastCosine)
	if c.ggx.Smooth() {
		return p.Coat * CoatFresnel(cos)
	}
	fresnel := Schlick{spectra.Flat(coatF0), 1}
	out := tables.Isotropic(p.CoatRoughness, cos)
	first := out.reflected(fresnel).X
	all := first + out.Lost*multipleScattering(fresnel.mean(), tables.isotropicMean(knotOf(p.CoatRoughness, TableSide)).Lost).X
	c.weight *= all / first
	return p.Coat * all
}

// facets sets up the coat's surface. That is cheap, and a GPU would need a dozen registers to keep it.
func (c *coat) facets(wo vec.Vec3, m *microsurface) {
	m.ggx = c.ggx
	m.frame.Around(c.normal)
	m.face(wo)
}

func (c *coat) eval(wo, wi vec.Vec3) (value, pdf float32) {
	if c.ggx.Smooth() {
		return 0, 0
	}
	var m microsurface
	c.facets(wo, &m)
	white, pdf, cos := m.reflection(m.frame.ToLocal(wi))
	return c.weight * CoatFresnel(cos) * white, pdf
}
