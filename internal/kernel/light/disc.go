package light

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Disc is the sun of a sky: far away, with a size, and darker towards its limb.
//
// Its angles are measured by chords between unit vectors, since their cosines are too near 1 for float32.
type Disc struct {
	Toward     vec.Vec3
	Chord      float32                   // from its centre to its limb
	Irradiance res.Tag[spectra.Spectrum] // in lux, facing it
}

// Radiance returns the light from the direction wi, and the density of sampling it.
func (l *Disc) Radiance(table *res.Table, wi vec.Vec3, w *spectra.Wavelengths) (radiance spectra.Sampled, pdf float32) {
	offset := wi.Sub(l.Toward)
	if r2 := offset.Dot(offset) / (l.Chord * l.Chord); r2 < 1 {
		return l.at(table, r2, w)
	}
	return radiance, 0
}

func (l *Disc) sample(table *res.Table, w *spectra.Wavelengths, u vec.Vec2, incident *Sample) {
	var frame vec.Frame
	frame.Around(l.Toward)
	drop := 0.5 * l.Chord * l.Chord * u.X // 1 - cos
	sin, cos := f32.SinCosTurn(u.Y)
	radius := f32.Sqrt(drop * (2 - drop))
	incident.Wi, incident.Delta, incident.Distant = frame.ToWorld(vec.V3(radius*cos, radius*sin, 1-drop)), false, true
	incident.Radiance, incident.PDF = l.at(table, u.X, w)
}

// at takes the squared distance from the centre, in radii. The radiance goes as μ^α, with the α of
// Hestroffer and Magnan, "Wavelength dependency of the Solar limb darkening" (1998).
func (l *Disc) at(table *res.Table, r2 float32, w *spectra.Wavelengths) (radiance spectra.Sampled, pdf float32) {
	alpha := spectra.Flat(292).Div(w.Lambda).Offset(-0.023)
	x := alpha.Scale(0.5 * f32.Log(max(1-r2, 1e-12)))
	darkening := spectra.Of(f32.Exp(x.X), f32.Exp(x.Y), f32.Exp(x.Z), f32.Exp(x.W)).Mul(alpha.Scale(0.5).Offset(1)) // with a mean of 1
	pdf = 1 / (f32.Pi * l.Chord * l.Chord)
	return spectra.Eval(table, l.Irradiance, w).Mul(darkening).Scale(pdf), pdf
}
