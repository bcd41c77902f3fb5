// Package cie holds the CIE's colorimetric tables and the Rec. 709 colour space that rests on them.
//
// The figures are the Commission Internationale de l'Éclairage's, as colord distributes them.
package cie

import "github.com/metatron-render/metatron/internal/kernel/spectra"

//go:generate go run ./gen

const step = 5 // nm

// Table is a function of wavelength at every 5 nm of the simulated range.
type Table [(spectra.Longest-spectra.Shortest)/step + 1]float64

// At interpolates the table linearly.
func (t *Table) At(lambda float64) float64 {
	place := (lambda - spectra.Shortest) / step
	i := min(max(int(place), 0), len(t)-2)
	return t[i] + (t[i+1]-t[i])*(place-float64(i))
}

// Observer returns x̄, ȳ and z̄ at one wavelength.
func Observer(lambda float64) Triple { return Triple{X.At(lambda), Y.At(lambda), Z.At(lambda)} }

// XYZ integrates a spectrum against the observer. A constant 1 has Y = 1.
func XYZ(spectrum func(lambda float64) float64) Triple {
	const width = 0.25
	var sum Triple
	var area float64
	for lambda := spectra.Shortest + width/2; lambda < spectra.Longest; lambda += width {
		response := Observer(lambda)
		sum = sum.Add(response.Scale(spectrum(lambda)))
		area += response[1]
	}
	return sum.Scale(1 / area)
}

// Rec709 returns the matrix from XYZ to linear Rec. 709. Its white is the D65 of these tables at
// luminance 1, which is within 0.0001 of the standard's rounded chromaticity.
func Rec709() Matrix {
	primaries := Matrix{{0.64, 0.33, 0.03}, {0.30, 0.60, 0.10}, {0.15, 0.06, 0.79}}
	white := XYZ(D65.At)
	amounts := primaries.Solve(white.Scale(1 / white[1]))
	for i := range primaries {
		primaries[i] = primaries[i].Scale(amounts[i])
	}
	return Matrix{primaries.Solve(Triple{1, 0, 0}), primaries.Solve(Triple{0, 1, 0}), primaries.Solve(Triple{0, 0, 1})}
}
