package scene

import (
	"math"

	"github.com/metatron-render/metatron/internal/gltf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/vec"
)

// Each method here converts the extensions of one layer. A layer whose factor is 0 is left out, with
// its textures, so that a plain material pays for none of them.

func (b *materialBuilder) specular() {
	pbr, specular, f := &b.source.PBR, &b.source.Extensions.Specular, &b.Factors
	if pbr.MetallicFactor == 0 && specular.SpecularFactor == 0 && f.Transmission == 0 {
		return
	}
	b.Features |= feature.Specular
	f.Metallic, f.Roughness = pbr.MetallicFactor, pbr.RoughnessFactor
	f.Specular, f.SpecularColor = specular.SpecularFactor, rgbOf(specular.SpecularColorFactor)
	b.bind(material.MetallicRoughnessSlot, pbr.MetallicRoughnessTexture, linearEncoded)
	b.bind(material.SpecularSlot, specular.SpecularTexture, linearEncoded)
	b.bind(material.SpecularColorSlot, specular.SpecularColorTexture, srgbEncoded)
	b.anisotropy()
	b.iridescence()
}

// specularGlossiness is a dielectric whose index is infinite, so that its specular colour is its F0.
func (b *materialBuilder) specularGlossiness(source *gltf.SpecularGlossiness) {
	b.Features |= feature.Specular
	b.Interior.IOR = 0
	b.Factors.Specular, b.Factors.SpecularColor, b.Factors.Roughness = 1, rgbOf(source.SpecularFactor), 1-source.GlossinessFactor
	b.bind(material.SpecularGlossinessSlot, source.SpecularGlossinessTexture, srgbEncoded)
}

func (b *materialBuilder) anisotropy() {
	source := &b.source.Extensions.Anisotropy
	if source.AnisotropyStrength == 0 {
		return
	}
	b.Features |= feature.Anisotropy
	sin, cos := math.Sincos(float64(source.AnisotropyRotation))
	b.Factors.Anisotropy, b.Factors.AnisotropyDirection = source.AnisotropyStrength, vec.V2(float32(cos), float32(sin))
	if source.AnisotropyTexture != nil {
		b.wantTangents(b.bind(material.AnisotropySlot, source.AnisotropyTexture, linearEncoded))
	} else if !b.needsTangents {
		b.wantTangents(material.Map{Texture: res.None, UVSet: b.uvSet(0), U: vec.V3(1, 0, 0), V: vec.V3(0, 1, 0)})
	}
}

func (b *materialBuilder) iridescence() {
	source, f := &b.source.Extensions.Iridescence, &b.Factors
	if source.IridescenceFactor == 0 {
		return
	}
	b.Features |= feature.Iridescence
	f.Iridescence, f.FilmIOR = source.IridescenceFactor, source.IridescenceIor
	f.FilmThinnest, f.FilmExtra = source.IridescenceThicknessMinimum, source.IridescenceThicknessMaximum-source.IridescenceThicknessMinimum
	b.bind(material.IridescenceSlot, source.IridescenceTexture, linearEncoded)
	b.bind(material.FilmThicknessSlot, source.IridescenceThicknessTexture, linearEncoded)
}

func (b *materialBuilder) transmission() {
	extensions, f := &b.source.Extensions, &b.Factors
	if leaf := &extensions.DiffuseTransmission; leaf.DiffuseTransmissionFactor > 0 {
		b.Features |= feature.DiffuseTransmission
		f.Translucency, f.TranslucentColor = leaf.DiffuseTransmissionFactor, rgbOf(leaf.DiffuseTransmissionColorFactor)
		b.bind(material.TranslucencySlot, leaf.DiffuseTransmissionTexture, linearEncoded)
		b.bind(material.TranslucentColorSlot, leaf.DiffuseTransmissionColorTexture, srgbEncoded)
	}
	if f.Transmission = extensions.Transmission.TransmissionFactor; f.Transmission > 0 {
		b.bind(material.TransmissionSlot, extensions.Transmission.TransmissionTexture, linearEncoded)
	}
	// An infinite index refracts nothing, so it leaves a sheet.
	switch solid := extensions.Volume.ThicknessFactor > 0 && b.Interior.IOR >= 0.1; {
	case solid && f.Transmission+f.Translucency > 0:
		b.volume()
	case f.Transmission > 0:
		b.Features |= feature.ThinGlass
		b.traits |= geometry.Filtered
	}
}

func (b *materialBuilder) volume() {
	source := &b.source.Extensions.Volume
	b.Features |= feature.Volumes
	b.traits = b.traits&^geometry.Culled | geometry.Filtered // filtered, so that a touching one can be found
	if b.Factors.Transmission > 0 {
		b.Features |= feature.SolidGlass
	}
	if b.Interior.Dispersion = b.source.Extensions.Dispersion.Dispersion; b.Interior.Dispersion > 0 {
		b.Features |= feature.Dispersion
	}
	// Some exporters write a distance of 0 for none.
	if color := rgbOf(source.AttenuationColor); color != vec.Splat3(1) && source.AttenuationDistance > 0 && source.AttenuationDistance < largest {
		b.Interior.Color, b.Interior.Distance = keep(b, b.loader.reflectance)(color), max(source.AttenuationDistance, 1/largest)
	}
}

func (b *materialBuilder) clearcoat() {
	source, f := &b.source.Extensions.Clearcoat, &b.Factors
	if source.ClearcoatFactor == 0 {
		return
	}
	b.Features |= feature.Clearcoat
	f.Coat, f.CoatRoughness = source.ClearcoatFactor, source.ClearcoatRoughnessFactor
	b.CoatMap = b.bind(material.CoatSlot, source.ClearcoatTexture, linearEncoded)
	b.bind(material.CoatRoughnessSlot, source.ClearcoatRoughnessTexture, linearEncoded)
	f.CoatNormal = b.normalMap(material.CoatNormalSlot, feature.ClearcoatNormalMap, source.ClearcoatNormalTexture)
}

func (b *materialBuilder) sheen() {
	source, f := &b.source.Extensions.Sheen, &b.Factors
	if f.Sheen = rgbOf(source.SheenColorFactor); f.Sheen.Greatest() == 0 {
		return
	}
	b.Features |= feature.Sheen
	f.SheenRoughness = source.SheenRoughnessFactor
	b.bind(material.SheenSlot, source.SheenColorTexture, srgbEncoded)
	b.bind(material.SheenRoughnessSlot, source.SheenRoughnessTexture, linearEncoded)
}
