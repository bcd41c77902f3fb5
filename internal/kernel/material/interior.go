package material

import (
	"github.com/metatron-render/metatron/internal/kernel/f32"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/vec"
)

// Interior is the substance behind a surface.
type Interior struct {
	IOR        float32 // at 587.6 nm; 0 stands for infinity, as in KHR_materials_ior
	Dispersion float32 // 20 over the Abbe number

	// Light that goes Distance through a volume keeps the share Color, if that is not empty.
	Color    res.Tag[spectra.Spectrum]
	Distance float32
}

// IORs returns the index at each wavelength, by Cauchy's law as KHR_materials_dispersion gives it.
func (in *Interior) IORs(lambda spectra.Sampled) spectra.Sampled {
	spread := (in.IOR - 1) * in.Dispersion / 20
	return vec.Splat4(523655).Div(lambda.Mul(lambda)).Offset(-1.5168).Scale(spread).Offset(in.IOR).Max(vec.Splat4(1))
}

// Transmittance returns the share of light that is left after a distance, by Beer's law.
func (in *Interior) Transmittance(table *res.Table, w *spectra.Wavelengths, distance float32) spectra.Sampled {
	if in.Color.Empty() {
		return vec.Splat4(1)
	}
	color, depth := spectra.Eval(table, in.Color, w), distance/in.Distance
	return vec.V4(power(color.X, depth), power(color.Y, depth), power(color.Z, depth), power(color.W, depth))
}

func power(x, y float32) float32 { return f32.Exp(max(y*f32.Log(f32.Clamp(x, 1e-30, 1)), -87)) }
