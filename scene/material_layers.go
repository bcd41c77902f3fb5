package scene

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Each method here converts the extensions of one layer. A layer whose factor is 0 is left out, with
// its textures, so that a plain material pays for none of them.

func (m *materialBuilder) specular() {
	pbr, specular, f := &m.source.PBR, &m.source.Extensions.Specular, &m.Factors
	if pbr.MetallicFactor == 0 && specular.SpecularFactor == 0 && f.Transmission == 0 {
		return
	}
	m.Features |= feature.Specular
	f.Metallic, f.Roughness = pbr.MetallicFactor, pbr.RoughnessFactor
	f.Specular, f.SpecularColor = specular.SpecularFactor, rgbOf(specular.SpecularColorFactor)
	m.bind(material.MetallicRoughnessSlot, pbr.MetallicRoughnessTexture, linearEncoded)
	m.bind(material.SpecularSlot, specular.SpecularTexture, linearEncoded)
	m.bind(material.SpecularColorSlot, specular.SpecularColorTexture, srgbEncoded)
	m.anisotropy()
	m.iridescence()
}

// specularGlossiness is a dielectric whose index is infinite, so that its specular colour is its F0.
func (m *materialBuilder) specularGlossiness(source *gltf.SpecularGlossiness) {
	m.Features |= feature.Specular
	m.Interior.IOR = 0
	m.Factors.Specular, m.Factors.SpecularColor, m.Factors.Roughness = 1, rgbOf(source.SpecularFactor), 1-source.GlossinessFactor
	m.bind(material.SpecularGlossinessSlot, source.SpecularGlossinessTexture, srgbEncoded)
}

func (m *materialBuilder) anisotropy() {
	source := &m.source.Extensions.Anisotropy
	if source.AnisotropyStrength == 0 {
		return
	}
	m.Features |= feature.Anisotropy
	sin, cos := math.Sincos(float64(source.AnisotropyRotation))
	m.Factors.Anisotropy, m.Factors.AnisotropyDirection = source.AnisotropyStrength, vec.V2(float32(cos), float32(sin))
	if source.AnisotropyTexture != nil {
		m.wantTangents(m.bind(material.AnisotropySlot, source.AnisotropyTexture, directionEncoded))
	} else if !m.needs.Tangents {
		m.wantTangents(material.Map{Texture: res.None, UVSet: m.uvSet(0), U: vec.V3(1, 0, 0), V: vec.V3(0, 1, 0)})
	}
}

func (m *materialBuilder) iridescence() {
	source, f := &m.source.Extensions.Iridescence, &m.Factors
	if source.IridescenceFactor == 0 {
		return
	}
	m.Features |= feature.Iridescence
	f.Iridescence, f.FilmIOR = source.IridescenceFactor, source.IridescenceIor
	f.FilmThinnest, f.FilmExtra = source.IridescenceThicknessMinimum, source.IridescenceThicknessMaximum-source.IridescenceThicknessMinimum
	m.bind(material.IridescenceSlot, source.IridescenceTexture, linearEncoded)
	m.bind(material.FilmThicknessSlot, source.IridescenceThicknessTexture, linearEncoded)
}

func (m *materialBuilder) transmission() {
	extensions, f := &m.source.Extensions, &m.Factors
	if leaf := &extensions.DiffuseTransmission; leaf.DiffuseTransmissionFactor > 0 {
		m.Features |= feature.DiffuseTransmission
		f.Translucency, f.TranslucentColor = leaf.DiffuseTransmissionFactor, rgbOf(leaf.DiffuseTransmissionColorFactor)
		m.bind(material.TranslucencySlot, leaf.DiffuseTransmissionTexture, linearEncoded)
		m.bind(material.TranslucentColorSlot, leaf.DiffuseTransmissionColorTexture, srgbEncoded)
	}
	f.Transmission = extensions.Transmission.TransmissionFactor
	if f.Transmission > 0 {
		m.bind(material.TransmissionSlot, extensions.Transmission.TransmissionTexture, linearEncoded)
	}
	// An infinite index refracts nothing, so it leaves a sheet.
	switch solid := (extensions.Volume.ThicknessFactor > 0 || extensions.Medium != nil) && m.Interior.IOR >= 0.1; {
	case solid && f.Transmission+f.Translucency > 0:
		m.volume()
	case f.Transmission > 0:
		m.Features |= feature.ThinGlass
		m.traits |= geometry.Filtered
	}
}

func (m *materialBuilder) volume() {
	m.Features |= feature.Volumes
	m.traits = m.traits&^geometry.Culled | geometry.Filtered // filtered, so that a touching one can be found
	if m.Factors.Transmission > 0 {
		m.Features |= feature.SolidGlass
	}
	m.Interior.Dispersion = m.source.Extensions.Dispersion.Dispersion
	if m.Interior.Dispersion > 0 || m.Interior.B != (vec.Vec3{}) {
		m.Features |= feature.Dispersion
	}
	m.medium()
}

func (m *materialBuilder) clearcoat() {
	source, f := &m.source.Extensions.Clearcoat, &m.Factors
	if source.ClearcoatFactor == 0 {
		return
	}
	m.Features |= feature.Clearcoat
	f.Coat, f.CoatRoughness = source.ClearcoatFactor, source.ClearcoatRoughnessFactor
	m.coatMap = m.bind(material.CoatSlot, source.ClearcoatTexture, linearEncoded)
	m.bind(material.CoatRoughnessSlot, source.ClearcoatRoughnessTexture, linearEncoded)
	f.CoatNormal = m.normalMap(material.CoatNormalSlot, feature.ClearcoatNormalMap, source.ClearcoatNormalTexture)
}

func (m *materialBuilder) sheen() {
	source, f := &m.source.Extensions.Sheen, &m.Factors
	f.Sheen = rgbOf(source.SheenColorFactor)
	if f.Sheen.Greatest() == 0 {
		return
	}
	m.Features |= feature.Sheen
	f.SheenRoughness = source.SheenRoughnessFactor
	m.bind(material.SheenSlot, source.SheenColorTexture, srgbEncoded)
	m.bind(material.SheenRoughnessSlot, source.SheenRoughnessTexture, linearEncoded)
}
