package bsdf

import (
	"github.com/metatron-render/metatron/internal/kernel/f32"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Schlick is glTF's Fresnel term: the reflectance moves from F0, straight on, to F90 at the horizon.
type Schlick struct {
	F0  spectra.Sampled
	F90 float32
}

// Grazing is the weight of F90 at the given cosine.
func Grazing(cos float32) float32 {
	m := 1 - min(cos, 1)
	return f32.Sqr(m*m) * m
}

// At returns the reflectance for the cosine between a direction and the facet's normal.
func (s Schlick) At(cos float32) spectra.Sampled {
	g := Grazing(cos)
	return s.F0.Scale(1 - g).Offset(s.F90 * g)
}

// mean is the reflectance averaged over the hemisphere, by projected solid angle.
func (s Schlick) mean() spectra.Sampled { return s.F0.Scale(20.0 / 21).Offset(s.F90 / 21) }
