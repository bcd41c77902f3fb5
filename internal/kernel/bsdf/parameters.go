package bsdf

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Parameters describe a surface at one point. Factors are in [0, 1], and normals are unit vectors on
// the side of Wo. The fields of a feature that the surface lacks are not read.
type Parameters struct {
	Features feature.Set

	Wo     vec.Vec3
	Ng     vec.Vec3 // the geometric normal
	Normal vec.Vec3 // the shading normal
	Base   spectra.Sampled

	// Specular
	Metallic, Roughness float32
	Specular            float32         // the strength of the dielectric's reflection
	F0                  spectra.Sampled // its colour at normal incidence, at full strength
	F0Peak              float32         // the greatest F0 at any wavelength

	// Conductor: the metal's complex index, relative to the near side. Base then only tints it.
	N, K spectra.Sampled

	// Anisotropy
	Anisotropy float32
	Tangent    vec.Vec3 // the direction in which highlights stretch

	// Iridescence
	Film ThinFilm

	// ThinGlass or SolidGlass
	Transmission float32
	Interface    Interface

	// DiffuseTransmission
	Translucency     float32
	TranslucentColor spectra.Sampled

	// Clearcoat
	Coat, CoatRoughness float32
	CoatNormal          vec.Vec3

	// Sheen
	Sheen          spectra.Sampled
	SheenPeak      float32
	SheenRoughness float32
}

// specularRoughness is the roughness up to which a surface shows a recognisable image of what it reflects
// or transmits.
const specularRoughness = 0.15

// IsSpecular reports whether the surface is a mirror or clear glass: nearly smooth, and with little of a
// diffuse base.
func (p *Parameters) IsSpecular() bool {
	return p.Features.Has(feature.Specular) && p.Roughness <= specularRoughness && (1-p.Metallic)*(1-p.Transmission) < 0.25
}

// Interface is the step in the index of refraction at a surface.
type Interface struct {
	IOR float32 // the index of refraction on the side of Wo
	Eta float32 // the index on the far side, divided by IOR; 0 stands for infinity

	// With dispersion, Eta differs by wavelength, and only the hero wavelength can follow a refracted ray.
	Etas       spectra.Sampled
	Hero       spectra.Sampled // 1 at the hero wavelength, and 0 at the others
	HeroWeight spectra.Sampled // the factor on transmitted light, which drops the other wavelengths
}

// heroEta returns the relative index by which rays refract, at a surface with the given features.
func (i *Interface) heroEta(features feature.Set) float32 {
	if features.Has(feature.Dispersion) {
		return i.Etas.Dot(i.Hero)
	}
	return i.Eta
}
