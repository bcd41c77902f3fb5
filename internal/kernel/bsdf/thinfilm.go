package bsdf

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// ThinFilm is a transparent layer, about a wavelength thick, whose two reflections interfere
// (KHR_materials_iridescence). An RGB renderer must approximate its colours; here Airy's sum is taken
// at each wavelength, for each polarisation.
type ThinFilm struct {
	Strength float32
	Eta      float32         // its index, over that on the side of Wo
	Phase    spectra.Sampled // the phase difference of the two reflections at normal incidence, in turns
}

// over returns the reflectance over a substrate with the given relative indices.
func (f *ThinFilm) over(cos float32, etas spectra.Sampled) spectra.Sampled {
	inside := refracted(cos, f.Eta)
	if inside == 0 {
		return spectra.Flat(1)
	}
	s, p := amplitudes(1, cos, f.Eta, inside)
	top := vec.V2(s, p)
	return spectra.Of(f.at(cos, inside, top, etas.X, f.Phase.X), f.at(cos, inside, top, etas.Y, f.Phase.Y),
		f.at(cos, inside, top, etas.Z, f.Phase.Z), f.at(cos, inside, top, etas.W, f.Phase.W))
}

func (f *ThinFilm) at(cos, inside float32, top vec.Vec2, eta, normalPhase float32) float32 {
	below := refracted(cos, eta)
	if below == 0 {
		return 1
	}
	s, p := amplitudes(f.Eta, inside, eta, below)
	_, phase := f32.SinCosTurn(normalPhase*inside - f32.Floor(normalPhase*inside))
	return 0.5 * (airy(top.X, s, phase) + airy(top.Y, p, phase))
}

// airy sums all the reflections between two interfaces with amplitudes a and b.
func airy(a, b, cosPhase float32) float32 {
	return f32.Saturate(1 - (1-a*a)*(1-b*b)/max(1+a*a*b*b+2*a*b*cosPhase, 1e-12))
}

// indicesOf returns the real indices that reflect f0 at normal incidence. As in glTF, they stand in for a
// metal's too.
func indicesOf(f0 spectra.Sampled) spectra.Sampled {
	amplitude := spectra.Of(f32.Sqrt(f0.X), f32.Sqrt(f0.Y), f32.Sqrt(f0.Z), f32.Sqrt(f0.W)).Scale(0.99999)
	return amplitude.Offset(1).Div(complement(amplitude))
}

// No table knows a film, so its effect on an albedo is averaged over a small lattice of facets.
const filmFacets = 8

func filmFacet(i uint32) vec.Vec2 {
	return vec.V2(float32(i)+0.5, float32(3*i%filmFacets)+0.5).Scale(1.0 / filmFacets)
}
