// Package material looks up what a surface is made of: its coverage, its emission and its BSDF.
package material

import (
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/texture"
	"github.com/metatron-render/metatron/internal/kernel/vec"
)

// Material is a glTF material.
type Material struct {
	Features feature.Set
	Base     res.Tag[spectra.Spectrum] // Factors.Base as a spectrum; empty if a texture varies it
	Bindings res.Buf[Binding]          // the textures that shape the BSDF
	Factors  Factors

	Alpha    float32
	Cutoff   float32 // of MASK; negative for BLEND
	AlphaMap Map

	Emission    res.Tag[spectra.Spectrum] // EmissionRGB as a spectrum
	EmissionRGB vec.Vec3                  // in cd/m²
	EmissionMap Map
	DoubleSided uint32 // 1 if the back emits too
}

// Map is a texture with the coordinates at which it is read.
type Map struct {
	Texture res.Tag[texture.Texture]
	UVSet   uint32
}

func (m *Map) present() bool { return feature.Compiled(feature.Textures) && !m.Texture.Empty() }

// UV returns the point of the texture that lies at a surface.
func (m *Map) UV(s *geometry.Surface) vec.Vec2 { return s.UV(m.UVSet) }

func (m *Map) at(table *res.Table, s *geometry.Surface) vec.Vec4 {
	return m.Texture.In(table).At(m.UV(s))
}

// Of returns the material of a surface.
func Of(world *geometry.World, s *geometry.Surface) *Material {
	return res.As[Material](s.Primitive.Material, world.Table)
}

// Coverage returns the share of rays that the surface stops.
func (m *Material) Coverage(table *res.Table, s *geometry.Surface) float32 {
	if !m.Features.Has(feature.Alpha) {
		return 1
	}
	alpha := m.Alpha
	if m.AlphaMap.present() {
		alpha *= m.AlphaMap.at(table, s).W
	}
	if s.Primitive.Colors.Len() > 0 {
		alpha *= s.Color().W
	}
	switch {
	case m.Cutoff < 0:
		return alpha
	case alpha >= m.Cutoff:
		return 1
	default:
		return 0
	}
}

// Emits reports whether the given side of the surface can emit.
func (m *Material) Emits(back bool) bool {
	return m.Features.Has(feature.EmissiveSurfaces) && (!back || m.DoubleSided != 0)
}

// Emitted returns the radiance that leaves a side that [Material.Emits].
func (m *Material) Emitted(table *res.Table, s *geometry.Surface, w *spectra.Wavelengths) spectra.Sampled {
	if m.EmissionMap.present() {
		return w.Illuminant(m.EmittedRGB(table, s))
	}
	return spectra.Eval(table, m.Emission, w)
}

// EmittedRGB is [Material.Emitted] as a colour.
func (m *Material) EmittedRGB(table *res.Table, s *geometry.Surface) vec.Vec3 {
	if m.EmissionMap.present() {
		return m.EmissionRGB.Mul(m.EmissionMap.at(table, s).XYZ())
	}
	return m.EmissionRGB
}
