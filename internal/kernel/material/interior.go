package material

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/medium"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Interior is the substance behind a surface.
type Interior struct {
	IOR        float32  // at 587.6 nm; 0 stands for infinity, as in KHR_materials_ior
	Dispersion float32  // 20 over the Abbe number
	B, C       vec.Vec3 // Sellmeier's coefficients, with C in µm², which replace it unless B is zero

	Medium  medium.Medium
	TintMap Map // of the medium's albedo
}

// IORs returns the index at each wavelength: by Sellmeier's equation, or by Cauchy's as
// KHR_materials_dispersion gives it.
func (in *Interior) IORs(lambda spectra.Sampled) spectra.Sampled {
	square := lambda.Mul(lambda)
	if in.B == (vec.Vec3{}) {
		spread := (in.IOR - 1) * in.Dispersion / 20
		return spectra.Flat(523655).Div(square).Offset(-1.5168).Scale(spread).Offset(in.IOR).Max(spectra.Flat(1))
	}
	square = square.Scale(1e-6)
	return spectra.Of(in.sellmeier(square.X), in.sellmeier(square.Y), in.sellmeier(square.Z), in.sellmeier(square.W))
}

func (in *Interior) sellmeier(square float32) float32 {
	return f32.Sqrt(max(1+square*(in.B.X/(square-in.C.X)+in.B.Y/(square-in.C.Y)+in.B.Z/(square-in.C.Z)), 1))
}

// Tint returns the factor on the medium's albedo for a path that enters at a surface.
func (in *Interior) Tint(table *res.Table, s *geometry.Surface) vec.Vec3 {
	if feature.Compiled(feature.TintMaps) && !in.TintMap.Texture.Empty() {
		return in.TintMap.at(table, s).XYZ()
	}
	return vec.Splat3(1)
}
