package material

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Shade fills in the BSDF's parameters at a surface that has been through [Material.Interpolate]. The caller has
// set Features, Wo, Ng and Interface. It returns the base colour.
func (m *Material) Shade(table *res.Table, s *geometry.Surface, w *spectra.Wavelengths, p *bsdf.Parameters) vec.Vec3 {
	var f Factors
	m.FactorsAt(table, s, &f)
	m.Describe(table, s, w, &f, p)
	return f.Base
}

// Describe is [Material.Shade] with the factors at the surface already known.
func (m *Material) Describe(table *res.Table, s *geometry.Surface, w *spectra.Wavelengths, f *Factors, p *bsdf.Parameters) {
	p.Normal = m.normal(s, f, p.Ng)
	if m.Base.Empty() || s.Primitive.Colors.Len() > 0 {
		p.Base = w.Reflectance(f.Base)
	} else {
		p.Base = spectra.Eval(table, m.Base, w)
	}
	if m.Features.Has(feature.MeasuredSpectra) && !m.Reflectance.Empty() {
		p.Base = p.Base.Mul(spectra.Eval(table, m.Reflectance, w))
	}

	if m.Features.Has(feature.Specular) {
		p.Metallic, p.Roughness, p.Specular, p.Transmission = f.Metallic, f.Roughness, f.Specular, f.Transmission
		p.F0Peak = bsdf.Reflectance0(p.Interface.Eta)
		p.F0 = spectra.Flat(p.F0Peak)
		if f.SpecularColor != vec.Splat3(1) {
			f0 := spectra.FromRGB(w.Tables, f.SpecularColor.Scale(p.F0Peak).Min(vec.Splat3(1)))
			p.F0, p.F0Peak = f0.Eval(w.Lambda), f0.Peak()
		}
	}
	if m.Features.Has(feature.Conductor) {
		p.N, p.K = spectra.Eval(table, m.N, w).Scale(1/p.Interface.IOR), spectra.Eval(table, m.K, w).Scale(1/p.Interface.IOR)
	}
	if m.Features.Has(feature.Anisotropy | feature.Iridescence | feature.DiffuseTransmission | feature.Clearcoat | feature.Sheen) {
		f.extensions(s, w, p)
	}
}

// FactorsAt multiplies the material's factors by its textures and the vertex colours.
func (m *Material) FactorsAt(table *res.Table, s *geometry.Surface, f *Factors) {
	m.UntexturedFactors(s, f)
	if feature.Compiled(feature.Textures) {
		// A loop gives every texture the same call site, which a GPU driver then compiles once.
		for i := range m.Bindings.Len() {
			binding := m.Bindings.At(i)
			f.apply(binding.Slot, binding.Map.at(table, s))
		}
	}
}

// UntexturedFactors is [Material.FactorsAt] for a material without textures.
func (m *Material) UntexturedFactors(s *geometry.Surface, f *Factors) {
	*f = m.Factors
	if s.Primitive.Colors.Len() > 0 {
		f.Base = f.Base.Mul(s.Color().XYZ())
	}
}

// Prefetch starts to fetch the texels that [Material.FactorsAt] will read.
func (m *Material) Prefetch(table *res.Table, s *geometry.Surface) {
	for i := range m.Bindings.Len() {
		binding := m.Bindings.At(i)
		binding.Map.Texture.In(table).Prefetch(binding.Map.UV(s))
	}
}

// extensions fills in the parameters of the less common layers.
func (f *Factors) extensions(s *geometry.Surface, w *spectra.Wavelengths, p *bsdf.Parameters) {
	if p.Features.Has(feature.Volumes) && p.Ng.Dot(s.N) < 0 {
		p.Features &^= feature.Clearcoat | feature.Sheen // they are on the outside
	}
	if p.Features.Has(feature.Anisotropy) {
		p.Anisotropy, p.Tangent = f.Anisotropy, s.Tangent(f.AnisotropyDirection)
	}
	if p.Features.Has(feature.Iridescence) {
		thickness := f.FilmThinnest + f.FilmExtra
		p.Film = bsdf.ThinFilm{Strength: f.Iridescence, Eta: f.FilmIOR / p.Interface.IOR, Phase: spectra.Flat(2 * f.FilmIOR * thickness).Div(w.Lambda)}
		if thickness <= 0 {
			p.Film.Strength = 0
		}
	}
	if p.Features.Has(feature.DiffuseTransmission) {
		p.Translucency, p.TranslucentColor = f.Translucency, w.Reflectance(f.TranslucentColor)
	}
	if p.Features.Has(feature.Clearcoat) {
		p.Coat, p.CoatRoughness = f.Coat, f.CoatRoughness
		p.CoatNormal = shadingNormal(s, p.Features.Has(feature.ClearcoatNormalMap), f.CoatNormal, p.Ng)
	}
	if p.Features.Has(feature.Sheen) {
		color := spectra.FromRGB(w.Tables, f.Sheen)
		p.Sheen, p.SheenPeak, p.SheenRoughness = color.Eval(w.Lambda), color.Peak(), f.SheenRoughness
	}
}

// Interpolate works out the smooth normal of a placed surface of this material.
func (m *Material) Interpolate(s *geometry.Surface) {
	s.Interpolate()
	if m.Features.Has(feature.ThinGlass | feature.Volumes) { // these need two distinct sides
		s.Card = false
		s.Smooth = s.Smooth.Scale(f32.Sign(s.Smooth.Dot(s.N)))
	}
}

// normal returns the shading normal of the base.
func (m *Material) normal(s *geometry.Surface, f *Factors, ng vec.Vec3) vec.Vec3 {
	return shadingNormal(s, m.Features.Has(feature.NormalMap), f.Normal, ng)
}

// shadingNormal returns the shading normal on the side of the geometric normal ng, never below its horizon.
// A card keeps the same one on both sides.
func shadingNormal(s *geometry.Surface, mapped bool, local, ng vec.Vec3) vec.Vec3 {
	const lowest = 0.02
	n := s.Smooth
	if mapped && s.Primitive.Tangents.Len() > 0 {
		n = s.MappedNormal(local)
	}
	if s.Card {
		return n
	}
	n = n.Scale(f32.Sign(ng.Dot(s.N)))
	if height := n.Dot(ng); height < lowest {
		return n.Add(ng.Scale(lowest - height)).Normalize()
	}
	return n
}
