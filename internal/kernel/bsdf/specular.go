package bsdf

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// specular is glTF's microfacet layer: a blend of a metal and of a dielectric's reflection. What the
// dielectric does not reflect goes to the base, or through a thin sheet, whose lobe is the reflection's
// mirror image (KHR_materials_transmission).
type specular struct {
	microfacets microsurface

	// A plain layer has one Fresnel term for its dielectric and its metal together, and needs no other.
	plain bool
	blend Schlick

	optics                                     optics
	dielectricWeight, metalWeight, sheetWeight float32
	n, k                                       spectra.Sampled // of a measured metal
	measured                                   bool

	roughness float32
	row       knot     // its place in the isotropic tables
	extra     float32  // see [Tables.Stretched]; 0 if it is isotropic
	tangent   vec.Vec3 // in the plane of the unbent normal

	// Multiple scattering is a diffuse lobe: these weights times [Albedo.Lost] for wi.
	multipleUp, multipleDown spectra.Sampled
	// The dielectric's F0, F90 and multiple-scattering share, which give its albedo and so attenuate the base.
	attenuation vec.Vec3
}

// optics is what the Fresnel terms of [specular] and [glass] need of the [Parameters].
type optics struct {
	base, f0 spectra.Sampled
	specular float32
	film     ThinFilm
}

func opticsOf(p *Parameters) optics {
	o := optics{p.Base, p.F0, p.Specular, p.Film}
	if !p.Features.Has(feature.Iridescence) {
		o.film.Strength = 0
	}
	return o
}

func (o *optics) hasFilm() bool { return feature.Compiled(feature.Iridescence) && o.film.Strength > 0 }

// energySplit says where a layer sends the light that comes from wo.
type energySplit struct {
	reflected, transmitted float32         // after one facet; means over the wavelengths
	up, down               float32         // after several
	base                   spectra.Sampled // what reaches the base,
	normalization          float32         // and the factor that keeps its energy when it is attenuated for wi as well
}

// init prepares the layer, with the weights of its dielectric, its metal and its sheet.
func (s *specular) init(tables *Tables, p *Parameters, dielectric, metal, sheet float32, split *energySplit) {
	s.shape(p)
	s.dielectricWeight, s.metalWeight, s.sheetWeight = dielectric, metal, sheet
	s.measured = p.Features.Has(feature.Conductor)
	out, mean := s.albedo(tables, s.microfacets.wo.Z, s.microfacets.wo.X), tables.isotropicMean(s.row)
	if s.stretched() {
		mean = tables.stretchedMean(s.roughness, s.extra)
	}

	// As in glTF, a tinted reflection darkens the base without giving it the complementary colour.
	f0, f90 := p.F0Peak*p.Specular, p.Specular
	greyMean := (20*f0 + f90) * (1.0 / 21)
	greyMultiple := greyMean * greyMean * (1 - mean.Lost) / (1 - greyMean*mean.Lost)
	s.attenuation = vec.V3(f0, f90, greyMultiple)
	split.base, split.normalization = spectra.Flat(s.baseTransmittance(out)), 1/f32.AtLeast(s.baseTransmittance(mean), 1e-6)

	// Most surfaces are a colourless dielectric over an opaque base, perhaps with some metal.
	s.plain = !s.hasFilm() && !s.isMeasured() && !p.Features.Has(feature.ThinGlass) && p.F0 == spectra.Flat(p.F0Peak)
	if !s.plain {
		s.initLayers(out, mean, split)
		return
	}
	s.blend = Schlick{spectra.Flat(f0 * dielectric), f90*dielectric + metal}
	up := spectra.Flat(greyMultiple * dielectric)
	if metal > 0 {
		s.blend.F0 = s.blend.F0.Add(p.Base.Scale(metal))
		up = up.Add(multipleScattering(Schlick{p.Base, 1}.mean(), mean.Lost).Scale(metal))
	}
	s.multipleUp, s.multipleDown = up.Scale(out.Lost/f32.AtLeast(mean.Lost, 1e-6)), spectra.Sampled{}
	split.reflected, split.up = s.blend.F0.Mean()*(1-out.Lost-out.Grazing)+s.blend.F90*out.Grazing, up.Mean()*out.Lost
}

// initLayers is the rest of [specular.init] for a layer that is not plain. out is its albedo for wo.
func (s *specular) initLayers(out, mean Albedo, split *energySplit) {
	dielectric, metal := s.dielectricWeight, s.metalWeight
	// For each of the two: the share that leaves after one reflection, and the mean Fresnel term.
	bareDielectric, bareMetal := s.dielectric(), s.metal()
	dielectricAlbedo, dielectricMean := out.reflected(bareDielectric), bareDielectric.mean()
	metalAlbedo, metalMean := out.reflected(bareMetal), bareMetal.mean()
	if s.hasFilm() {
		dielectricGain, metalGain := s.filmGain(bareMetal)
		dielectricMean, metalMean = saturate(dielectricAlbedo.Scale(1/(1-out.Lost)).Add(dielectricGain)), saturate(metalAlbedo.Scale(1/(1-out.Lost)).Add(metalGain))
		dielectricAlbedo, metalAlbedo = dielectricMean.Scale(1-out.Lost), metalMean.Scale(1-out.Lost)
	}
	dielectricMultiple := multipleScattering(dielectricMean, mean.Lost)
	up, down := dielectricMultiple.Scale(dielectric), complement(dielectricMultiple).Mul(s.sheet())
	if metal > 0 {
		up = up.Add(multipleScattering(metalMean, mean.Lost).Scale(metal))
	}
	s.multipleUp, s.multipleDown = up.Scale(out.Lost/max(mean.Lost, 1e-6)), down.Scale(out.Lost/max(mean.Lost, 1e-6))

	split.reflected = dielectricAlbedo.Mean()*dielectric + metalAlbedo.Mean()*metal
	split.transmitted = max(spectra.Flat(1-out.Lost).Sub(dielectricAlbedo).Mul(s.sheet()).Mean(), 0)
	split.up, split.down = up.Mean()*out.Lost, down.Mean()*out.Lost
	if s.hasFilm() {
		// No table knows a film, so the base is attenuated for wo alone, by the complement of the film's colour.
		s.attenuation, split.base, split.normalization = vec.Vec3{}, complement(dielectricAlbedo.Add(dielectricMultiple.Scale(out.Lost))).Max(spectra.Sampled{}), 1
	}
}

// shape sets up the facets, stretched as KHR_materials_anisotropy says.
func (s *specular) shape(p *Parameters) {
	normal := validReflectionNormal(p.Wo, p.Normal, p.Ng)
	s.roughness, s.row, s.extra, s.microfacets.ggx = p.Roughness, knotOf(p.Roughness, TableSide), 0, NewGGX(p.Roughness)
	if p.Features.Has(feature.Anisotropy) && p.Anisotropy > 0 && p.Roughness < 1 {
		along := f32.Sqrt(f32.Lerp(p.Roughness*p.Roughness, 1, p.Anisotropy*p.Anisotropy))
		s.extra = (along - p.Roughness) / (1 - p.Roughness)
	}
	if s.stretched() {
		s.microfacets.ggx = Stretch(p.Roughness, s.extra)
		s.microfacets.frame.Along(p.Normal, p.Tangent)
		s.tangent = s.microfacets.frame.X
		s.microfacets.frame.Along(normal, p.Tangent)
	} else {
		s.microfacets.frame.Around(normal)
	}
	s.microfacets.face(p.Wo)
}

// Stretch returns the distribution that [Tables.Stretched] describes.
func Stretch(roughness, extra float32) GGX {
	return GGX{f32.Sqr(f32.Lerp(roughness, 1, extra)), max(roughness*roughness, minAlpha/2)}
}

func (s *specular) nearlySmooth() bool { return s.microfacets.ggx.X < ClearRoughness*ClearRoughness }

func (s *specular) stretched() bool  { return feature.Compiled(feature.Anisotropy) && s.extra > 0 }
func (s *specular) isMeasured() bool { return feature.Compiled(feature.Conductor) && s.measured }
func (s *specular) hasFilm() bool    { return s.optics.hasFilm() }

func (s *specular) dielectric() Schlick    { return Schlick{s.optics.f0, 1}.scale(s.optics.specular) }
func (s *specular) sheet() spectra.Sampled { return s.optics.base.Scale(s.sheetWeight) }

// metal is exact only at normal incidence for a measured one.
func (s *specular) metal() Schlick {
	if s.isMeasured() {
		return Schlick{Conductor(1, s.n, s.k).Mul(s.optics.base), 1}
	}
	return Schlick{s.optics.base, 1}
}

func (s *specular) albedo(tables *Tables, cos, along float32) Albedo {
	if s.stretched() {
		return tables.Stretched(s.roughness, s.extra, cos, along)
	}
	return tables.isotropic(s.row, cos)
}

// baseTransmittance returns the share of light that the dielectric's facets let through to the base.
func (s *specular) baseTransmittance(a Albedo) float32 {
	return f32.AtLeast(1-s.attenuation.X*(1-a.Lost-a.Grazing)-s.attenuation.Y*a.Grazing-s.attenuation.Z*a.Lost, 0)
}

// fresnel returns the reflectance of a facet of the dielectric and of the metal.
func (s *specular) fresnel(cos float32) (dielectric, metal spectra.Sampled) {
	o := s.optics
	dielectric, metal = s.dielectric().At(cos), Schlick{o.base, 1}.At(cos)
	if s.isMeasured() {
		metal = Conductor(cos, s.n, s.k).Mul(o.base)
	}
	if !s.hasFilm() {
		return dielectric, metal
	}
	if s.dielectricWeight > 0 && o.specular > 1e-6 {
		dielectric = dielectric.Lerp(o.film.over(cos, indicesOf(o.f0)).Scale(o.specular), o.film.Strength)
	}
	if s.metalWeight > 0 {
		metal = metal.Lerp(o.film.over(cos, indicesOf(s.metal().F0)), o.film.Strength)
	}
	return dielectric, metal
}

// filmGain averages what the film adds to each reflectance, over a few of the facets that reflect wo
// clear of the rest.
func (s *specular) filmGain(bareMetal Schlick) (dielectric, metal spectra.Sampled) {
	count, total := uint32(filmFacets), float32(0)
	if s.microfacets.ggx.Smooth() {
		count = 1
	}
	for i := range count {
		wi := s.microfacets.sampleReflection(filmFacet(i))
		value, pdf, cos := s.microfacets.reflection(wi)
		weight := float32(1e-6)
		if pdf > 0 {
			weight += value / pdf
		} else {
			cos = s.microfacets.wo.Z
		}
		dielectricAlbedo, metalAlbedo := s.fresnel(cos)
		dielectricAlbedo, metalAlbedo = dielectricAlbedo.Sub(s.dielectric().At(cos)), metalAlbedo.Sub(bareMetal.At(cos))
		dielectric, metal, total = dielectric.Add(dielectricAlbedo.Scale(weight)), metal.Add(metalAlbedo.Scale(weight)), total+weight
	}
	return dielectric.Scale(1 / total), metal.Scale(1 / total)
}

// tint returns the weight of light that a facet reflects or, in a sheet, lets through.
func (s *specular) tint(cos float32, transmitted bool) spectra.Sampled {
	if s.plain { // it has no sheet, so nothing asks for that
		return s.blend.At(cos)
	}
	dielectric, metal := s.fresnel(cos)
	if transmitted {
		return complement(dielectric).Mul(s.sheet()).Max(spectra.Sampled{})
	}
	return dielectric.Scale(s.dielectricWeight).Add(metal.Scale(s.metalWeight))
}

// eval returns the first reflection or its mirror image, for a local wi.
func (s *specular) eval(wi vec.Vec3, transmitted bool) (value spectra.Sampled, pdf float32) {
	if transmitted {
		wi.Z = -wi.Z
	}
	white, pdf, cos := s.microfacets.reflection(wi)
	return s.tint(cos, transmitted).Scale(white), pdf
}
