package bsdf_test

import (
	"maps"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/load/albedo"
)

var (
	tables = albedo.NewTables(res.NewPool())
	up     = vec.V3(0, 0, 1)
	white  = spectra.Flat(1)
)

// A recipe adds a layer to a white Lambertian surface, which absorbs nothing.
type recipe func(p *bsdf.Parameters)

func layered(recipes ...recipe) recipe {
	return func(p *bsdf.Parameters) {
		for _, r := range recipes {
			r(p)
		}
	}
}

func dielectricAlbedo(eta float32) recipe {
	return func(p *bsdf.Parameters) {
		p.Features |= feature.Specular
		p.Interface = bsdf.Interface{IOR: 1, Eta: eta}
		p.Specular, p.F0, p.F0Peak = 1, spectra.Flat(bsdf.Reflectance0(eta)), bsdf.Reflectance0(eta)
	}
}

func metal(share float32) recipe {
	return layered(dielectricAlbedo(1.5), func(p *bsdf.Parameters) { p.Metallic = share })
}

func glassy(kind feature.Set, eta, share float32) recipe {
	return layered(dielectricAlbedo(eta), func(p *bsdf.Parameters) { p.Features, p.Transmission = p.Features|kind, share })
}

func brushed(strength float32) recipe {
	return func(p *bsdf.Parameters) {
		p.Features, p.Anisotropy, p.Tangent = p.Features|feature.Anisotropy, strength, vec.V3(0.6, 0.8, 0)
	}
}

func filmed(p *bsdf.Parameters) {
	p.Features |= feature.Iridescence
	p.Film = bsdf.ThinFilm{Strength: 1, Eta: 1.33, Phase: spectra.Flat(2 * 1.33 * 350).Div(spectra.Of(450, 510, 570, 620))}
}

func coated(p *bsdf.Parameters) {
	p.Features, p.Coat, p.CoatRoughness, p.CoatNormal = p.Features|feature.Clearcoat, 1, p.Roughness, p.Normal
}

func fuzzy(p *bsdf.Parameters) {
	p.Features, p.Sheen, p.SheenPeak, p.SheenRoughness = p.Features|feature.Sheen, white, 1, p.Roughness
}

func translucent(p *bsdf.Parameters) {
	p.Features, p.Translucency, p.TranslucentColor = p.Features|feature.DiffuseTransmission, 0.4, white
}

func weak(p *bsdf.Parameters) { p.Specular = 0.2 }

// reciprocal are the surfaces that look the same with wo and wi exchanged.
var reciprocal = map[string]recipe{
	"matte":           layered(),
	"plastic":         dielectricAlbedo(1.5),
	"weak plastic":    layered(dielectricAlbedo(2.5), weak),
	"metal":           metal(1),
	"half metal":      metal(0.5),
	"brushed metal":   layered(metal(1), brushed(0.7)),
	"brushed plastic": layered(dielectricAlbedo(1.5), brushed(0.4)),
	"leaf":            layered(dielectricAlbedo(1.5), translucent),
	"sheet":           glassy(feature.ThinGlass, 1.5, 1),
	"milky sheet":     layered(glassy(feature.ThinGlass, 1.5, 0.5), translucent),
	"glass":           glassy(feature.SolidGlass, 1.5, 1),
	"inside glass":    glassy(feature.SolidGlass, 1/1.5, 1),
	"weak glass":      layered(glassy(feature.SolidGlass, 1.5, 1), weak),
	"milky diamond":   glassy(feature.SolidGlass, 2.42, 0.6),
	"inside diamond":  glassy(feature.SolidGlass, 1/2.42, 1),
}

// all adds those with a layer that shades by wo alone.
func all() map[string]recipe {
	surfaces := map[string]recipe{
		"coated matte":   coated,
		"coated metal":   layered(metal(1), coated),
		"velvet":         fuzzy,
		"filmed plastic": layered(dielectricAlbedo(1.5), filmed),
		"filmed metal":   layered(metal(1), filmed),
		"soap bubble":    layered(glassy(feature.ThinGlass, 1, 1), filmed),
		"filmed glass":   layered(glassy(feature.SolidGlass, 1.5, 1), filmed),
		"everything":     layered(glassy(feature.SolidGlass, 1.4, 0.5), metal(0.3), translucent, brushed(0.5), filmed, coated, fuzzy),
	}
	maps.Copy(surfaces, reciprocal)
	return surfaces
}

func towards(cos float32) vec.Vec3 {
	sin := f32.Sqrt(1 - cos*cos)
	return vec.V3(sin*0.96, sin*0.28, cos)
}

func parameters(r recipe, roughness float32, wo vec.Vec3) *bsdf.Parameters {
	p := &bsdf.Parameters{Wo: wo, Ng: up, Normal: up, Base: white, Roughness: roughness}
	r(p)
	return p
}

func prepare(p *bsdf.Parameters) *bsdf.BSDF {
	b := &bsdf.BSDF{}
	b.Init(tables, p)
	return b
}

func sideOf(transmitted bool) bsdf.Side {
	if transmitted {
		return bsdf.Transmitted
	}
	return bsdf.Reflected
}

// scattered returns the share of light that a BSDF sends anywhere.
func scattered(b *bsdf.BSDF) (sum spectra.Sampled) {
	const n = 1 << 14
	for i := range uint32(n) {
		sampler := sample.NewSampler(sobol, 0, 0, i)
		var s bsdf.Sample
		if u := sampler.Get4D(0); b.Sample(u.XY(), u.Z, &s) {
			sum = sum.Add(s.Weight)
		}
	}
	return sum.Scale(1.0 / n)
}

var sobol = sample.NewMatrices(res.NewPool())
