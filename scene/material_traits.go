package scene

import (
	"slices"

	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/material"
)

// glassTraits works out what the search for light through glass must know of a finished material.
func (m *materialBuilder) glassTraits() (traits material.Traits) {
	textured := func(slots ...material.Slot) bool {
		return slices.ContainsFunc(m.bindings, func(b material.Binding) bool { return slices.Contains(slots, b.Slot) })
	}
	f, features := &m.Factors, m.Features
	smooth, isClear := bsdf.NewGGX(f.Roughness).Smooth(), f.Roughness < bsdf.ClearRoughness
	mayBeClear := isClear || textured(material.MetallicRoughnessSlot)
	bends := features.Has(feature.SolidGlass) || features.Has(feature.ThinGlass) && !smooth && !features.Has(feature.Anisotropy)
	if bends && mayBeClear && !features.Has(feature.DiffuseTransmission) {
		traits |= material.Refractor
	}

	if !features.Has(feature.Specular) || features.Has(feature.Clearcoat|feature.Sheen|feature.Anisotropy|feature.DiffuseTransmission) {
		return traits
	}
	onlyGlass := f.Transmission == 1 && !textured(material.TransmissionSlot)
	onlyMetal := f.Metallic == 1 && !textured(material.MetallicRoughnessSlot)
	if traits&material.Refractor != 0 && isClear && onlyGlass && f.Metallic == 0 {
		traits |= material.OnlyClearGlass
	}
	if smooth && (onlyGlass || onlyMetal) && !textured(material.SpecularGlossinessSlot) {
		traits |= material.OnlyDelta
	}
	return traits
}
