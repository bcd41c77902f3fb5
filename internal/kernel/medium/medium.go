// Package medium carries light through matter that absorbs, scatters and glows.
package medium

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/grid"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Medium is the matter in a volume. Its coefficients are per world unit, and any tag may be empty.
type Medium struct {
	// METATRON_materials_medium gives the coefficients themselves.
	Absorption, Scattering res.Tag[spectra.Spectrum]

	// KHR_materials_volume gives the Color that is left after a Distance, and KHR_materials_volume_scatter
	// the Albedo that all the scattering within adds up to.
	Color    res.Tag[spectra.Spectrum]
	Distance float32
	Albedo   vec.Vec3

	Anisotropy float32 // Henyey and Greenstein's g

	// Density, if not nil, scales the coefficients. With a Temperature too, what absorbs glows as a
	// blackbody of Kelvin times that grid's value, scaled by Glow.
	Density, Temperature *grid.Grid
	Kelvin, Glow         float32
	// GlowCells is the cumulative distribution of light samples over the cells of the density's majorants.
	GlowCells res.Buf[float32]
}

// Coefficients are a medium's at a path's wavelengths and at density 1.
type Coefficients struct{ Absorption, Scattering spectra.Sampled }

// Coefficients returns σa and σs at the path's wavelengths. tint multiplies the albedo.
func (m *Medium) Coefficients(table *res.Table, w *spectra.Wavelengths, tint vec.Vec3) (c Coefficients) {
	if !m.Color.Empty() {
		color := spectra.Eval(table, m.Color, w).Max(spectra.Flat(1e-30))
		c.Absorption = spectra.Of(f32.Log(color.X), f32.Log(color.Y), f32.Log(color.Z), f32.Log(color.W)).Scale(-1 / m.Distance).Max(spectra.Sampled{})
	}
	if !feature.Compiled(feature.Media) {
		return c
	}
	if m.Albedo.Greatest() > 0 {
		a := w.Reflectance(m.Albedo.Mul(tint))
		c.Scattering = c.Absorption.Mul(spectra.Of(singleScatteringAlbedo(a.X), singleScatteringAlbedo(a.Y), singleScatteringAlbedo(a.Z), singleScatteringAlbedo(a.W)))
		c.Absorption = c.Absorption.Sub(c.Scattering)
	}
	if !m.Absorption.Empty() {
		c.Absorption = c.Absorption.Add(spectra.Eval(table, m.Absorption, w))
	}
	if !m.Scattering.Empty() {
		c.Scattering = c.Scattering.Add(spectra.Eval(table, m.Scattering, w))
	}
	return c
}

// singleScatteringAlbedo returns the σs/σt that gives a thick medium the overall albedo a, by the
// inversion of van de Hulst's formula in Kulla and Conty (2017).
func singleScatteringAlbedo(a float32) float32 {
	return f32.Saturate(1 - f32.Sqr(4.09712+4.20863*a-f32.Sqrt(9.59217+41.6808*a+17.7126*a*a)))
}

// Planck returns a blackbody's spectral radiance, in the units in which a constant 1 is 1 cd/m².
func Planck(lambda spectra.Sampled, kelvin float32) spectra.Sampled {
	const (
		c1    = 1.191043e20 // 2hc², in W·nm⁴/(m²·sr)
		c2    = 1.438777e7  // hc/k, in nm·K
		lumen = 683 * 106.857
	)
	x := spectra.Flat(-c2 / max(kelvin, 1)).Div(lambda).Max(spectra.Flat(-80))
	e, square := x.Exp(), lambda.Mul(lambda)
	return spectra.Flat(c1 * lumen).Div(square.Mul(square).Mul(lambda)).Mul(e).Div(spectra.Flat(1).Sub(e).Max(spectra.Flat(1e-7)))
}
