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

// Emission is what a material's textures and vertex colours make of its light at one point.
type Emission struct {
	RGB      vec.Vec3 // before any coat
	Coverage float32  // see [Material.Coverage]
	coat     float32  // the strength of the clearcoat, which dims the emission under it
}

// Emits reports whether the given side of the surface can emit.
func (m *Material) Emits(back bool) bool {
	return m.Features.Has(feature.EmissiveSurfaces|feature.Unlit) && (!back || m.DoubleSided != 0)
}

// EmissionAt looks up the emission at a surface.
func (m *Material) EmissionAt(table *res.Table, s *geometry.Surface) Emission {
	rgb, added, coat, alpha := m.EmissionRGB, m.AddedRGB, m.Factors.Coat, m.Alpha
	if feature.Compiled(feature.EmissionMaps) {
		for i := range m.EmissionBindings.Len() { // one call site, as in [Material.FactorsAt]
			binding := m.EmissionBindings.At(i)
			texel := binding.Map.at(table, s)
			switch binding.Slot {
			case EmissionSlot:
				rgb = rgb.Mul(texel.XYZ())
			case AddedEmissionSlot:
				added = added.Mul(texel.XYZ())
			case CoatSlot:
				coat *= texel.X
			default:
				alpha *= texel.W
			}
		}
	}
	if m.Features.Has(feature.Unlit) && s.Primitive.Colors.Len() > 0 {
		rgb = rgb.Mul(s.Color().XYZ())
	}
	if m.Features.Has(feature.UnlitEmission) {
		rgb = rgb.Add(added)
	}
	e := Emission{RGB: rgb, Coverage: 1, coat: coat}
	if m.Features.Has(feature.Alpha) {
		e.Coverage = m.coverageOf(alpha, s)
	}
	return e
}

// Radiance returns the light that leaves a side that [Material.Emits], along or against direction. It leaves out the coverage.
func (m *Material) Radiance(table *res.Table, s *geometry.Surface, e Emission, direction vec.Vec3, w *spectra.Wavelengths) (radiance spectra.Sampled) {
	switch {
	case m.Features.Has(feature.MeasuredSpectra) && !m.Lamp.Empty():
		radiance = spectra.Eval(table, m.Lamp, w).Scale(e.RGB.Luminance())
	case feature.Compiled(feature.EmissionMaps|feature.Unlit) && m.Emission.Empty():
		radiance = w.Illuminant(e.RGB)
	default:
		radiance = spectra.Eval(table, m.Emission, w)
	}
	if !m.Features.Has(feature.Clearcoat) || !feature.Compiled(feature.EmissiveSurfaces) {
		return radiance
	}
	s.Interpolate()
	return radiance.Scale(1 - e.coat*bsdf.CoatFresnel(f32.Abs(direction.Dot(s.Smooth))))
}
