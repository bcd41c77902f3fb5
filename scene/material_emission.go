package scene

import (
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

func (m *materialBuilder) emission() {
	m.EmissionRGB = emittedRGB(m.source.EmissiveFactor, m.source.Extensions.EmissiveStrength.EmissiveStrength)
	if m.EmissionRGB.Greatest() > 0 {
		m.Features |= feature.EmissiveSurfaces
		m.emissionMap = m.textureMap(m.source.EmissiveTexture, srgbEncoded)
		if m.emissionMap.Texture.Empty() {
			m.Emission = recordingError(m, m.builder.illuminant)(m.EmissionRGB)
		}
	}
	if source := m.source.Extensions.Spectra.Emission; source != nil {
		var err error
		m.Lamp, err = m.builder.emissionSpectrum(spectraExtension+".emission", source, 1)
		m.Features |= feature.MeasuredSpectra
		m.fail(err)
	}
}

// unlit makes a black surface that glows with the base colour. It is not sampled as a light.
func (m *materialBuilder) unlit(rgb vec.Vec3, texture *gltf.TextureInfo) {
	m.Features |= feature.Unlit
	m.Emission, m.EmissionRGB, m.emissionMap = res.None, rgb, m.textureMap(texture, srgbEncoded)
}

// unlitWithEmission makes a black surface that shows the sum of the base colour and the emission, as glTF
// recommends for points and lines without normals.
func (m *materialBuilder) unlitWithEmission(rgb vec.Vec3, texture *gltf.TextureInfo) {
	m.emission()
	if m.Features.Has(feature.EmissiveSurfaces) {
		if rgb.Greatest() == 0 {
			return
		}
		m.Features |= feature.UnlitEmission
		m.AddedRGB, m.addedMap = m.EmissionRGB, m.emissionMap
	}
	m.unlit(rgb, texture)
}

// emissionBindings lists the textures that shape the light of a material that has been built.
func (m *materialBuilder) emissionBindings() []material.Binding {
	if !m.Emits(false) {
		return nil
	}
	bindings := []material.Binding{
		{Slot: material.EmissionSlot, Map: m.emissionMap},
		{Slot: material.AddedEmissionSlot, Map: m.addedMap},
		{Slot: material.CoatSlot, Map: m.coatMap},
		{Slot: material.AlphaSlot, Map: m.AlphaMap},
	}
	return slices.DeleteFunc(bindings, func(b material.Binding) bool { return b.Map.Texture.Empty() })
}
