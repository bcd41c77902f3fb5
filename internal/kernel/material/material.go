// Package material looks up what a surface is made of: its coverage, its emission and its BSDF.
package material

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/texture"
)

// Material is a glTF material.
type Material struct {
	Features feature.Set
	Base     res.Tag[spectra.Spectrum] // Factors.Base as a spectrum; empty if a texture varies it
	Bindings res.Buf[Binding]          // the textures that shape the BSDF
	Factors  Factors
	Interior Interior

	Reflectance res.Tag[spectra.Spectrum] // measured; if not empty, it multiplies the base
	N, K        res.Tag[spectra.Spectrum] // with feature.Conductor
	Lamp        res.Tag[spectra.Spectrum] // measured, at luminance 1; if not empty, it replaces the emission's hue

	Alpha    float32
	Cutoff   float32 // of MASK; negative for BLEND
	AlphaMap Map

	Emission         res.Tag[spectra.Spectrum] // EmissionRGB as a spectrum; empty if a texture or vertex colours may vary it
	EmissionRGB      vec.Vec3                  // in cd/m²
	EmissionBindings res.Buf[Binding]          // the textures that shape the emission
	AddedRGB         vec.Vec3                  // with feature.UnlitEmission, EmissionRGB is the base colour, and this is added to it
	DoubleSided      uint32                    // 1 if the back emits too
	Traits           Traits
}

// Traits are what the search for light through glass must know of a material before it is shaded.
type Traits uint32

// The traits.
const (
	Refractor      Traits = 1 << iota // it may be clear glass that bends rays
	OnlyClearGlass                    // it is that everywhere, and nothing else
	OnlyDelta                         // all its lobes are perfectly smooth
)

// Matte returns a grey Lambertian material that needs no other resource.
func Matte(albedo float32) Material {
	none := Map{Texture: res.None}
	return Material{
		Factors: Factors{Base: vec.Splat3(albedo)}, Interior: Interior{IOR: 1, TintMap: none},
		Base: res.None, Reflectance: res.None, N: res.None, K: res.None, Lamp: res.None, Emission: res.None,
		AlphaMap: none,
	}
}

// Map is a texture with the coordinates at which it is read.
type Map struct {
	Texture res.Tag[texture.Texture]
	UVSet   uint32
	U, V    vec.Vec3 // the rows of KHR_texture_transform's matrix
}

// UV returns the point of the texture that lies at a surface.
func (m *Map) UV(s *geometry.Surface) vec.Vec2 { return m.Transform(s.UV(m.UVSet)) }

// Transform takes a primitive's coordinates to the texture's.
func (m *Map) Transform(uv vec.Vec2) vec.Vec2 {
	return vec.V2(m.U.X*uv.X+m.U.Y*uv.Y+m.U.Z, m.V.X*uv.X+m.V.Y*uv.Y+m.V.Z)
}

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
	if feature.Compiled(feature.AlphaMaps) && !m.AlphaMap.Texture.Empty() {
		alpha *= m.AlphaMap.at(table, s).W
	}
	return m.coverageOf(alpha, s)
}

// coverageOf finishes [Material.Coverage], from the product of the factor and the texture.
func (m *Material) coverageOf(alpha float32, s *geometry.Surface) float32 {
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
