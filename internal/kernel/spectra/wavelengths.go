// Package spectra evaluates spectra at the four wavelengths that a path carries.
//
// Wavelengths are in nanometres. Spectral radiance is scaled so that a constant 1 has luminance 1.
package spectra

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/color/cie"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// The range of light that is simulated.
const (
	Shortest = cie.Shortest
	Longest  = cie.Longest
)

// Tables is the colour data that package spectrum generates.
type Tables struct {
	Quartets res.Buf[Quartet]
	Sigmoids res.Buf[vec.Vec3] // coefficients for [FromRGB], at [SigmoidIndex]
}

// Quartet is four narrow intervals of wavelength, one from each of four bands, that a path samples together.
//
// The quartets cover the visible range exactly once and are equally likely. The widths of their intervals,
// and so the densities, are chosen so that D65 gives exactly white in any one quartet: grey surfaces under white light have
// no colour noise, and smooth spectra have little. See docs/colour.md.
type Quartet struct {
	Start, Width Sampled
	D65          Sampled // the illuminant in each interval, at luminance 1
	R, G, B      Sampled // the Rec. 709 response, over the probability density
}

// Wavelengths are those of one path.
type Wavelengths struct {
	Lambda  Sampled
	Quartet *Quartet
	Tables  *Tables
}

// Sample draws the wavelengths by visual importance, from u in [0, 1).
func (w *Wavelengths) Sample(tables *Tables, u float32) {
	place := u * float32(tables.Quartets.Len())
	index := uint32(place)
	w.Tables = tables
	w.Quartet = tables.Quartets.At(index)
	w.Lambda = w.Quartet.Start.Add(w.Quartet.Width.Scale(place - float32(index)))
}

// RGB turns radiance at these wavelengths into an estimate of its linear Rec. 709 colour.
func (w *Wavelengths) RGB(radiance Sampled) vec.Vec3 {
	return vec.V3(w.Quartet.R.Dot(radiance), w.Quartet.G.Dot(radiance), w.Quartet.B.Dot(radiance))
}

// Reflectance returns the smooth spectrum of an RGB colour. It is at most 1 if the colour is.
func (w *Wavelengths) Reflectance(rgb vec.Vec3) Sampled {
	return FromRGB(w.Tables, rgb).Eval(w.Lambda)
}

// Illuminant returns the spectrum of a light with the given RGB colour, on a D65 base.
func (w *Wavelengths) Illuminant(rgb vec.Vec3) Sampled {
	return FromUnboundedRGB(w.Tables, rgb).Eval(w.Lambda).Mul(w.Quartet.D65)
}
