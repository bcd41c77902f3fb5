// Package cie holds the CIE's colorimetric tables and the colour spaces that rest on them.
//
// The figures are the Commission Internationale de l'Éclairage's, as colord distributes them.
package cie

import (
	"math"
)

//go:generate go run ./gen

// The range of light that is simulated, in nanometres.
const (
	Shortest = 380
	Longest  = 780
)

const step = 5 // nm

// Table is a function of wavelength at every 5 nm of the simulated range.
type Table [(Longest-Shortest)/step + 1]float64

// At interpolates the table linearly.
func (t *Table) At(lambda float64) float64 {
	place := (lambda - Shortest) / step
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
	for lambda := Shortest + width/2; lambda < Longest; lambda += width {
		response := Observer(lambda)
		sum = sum.Add(response.Scale(spectrum(lambda)))
		area += response[1]
	}
	return sum.Scale(1 / area)
}

// Illuminant is one of the CIE's standard lights.
type Illuminant struct {
	Name  string
	Power Table
}

// Planck returns the spectrum of a blackbody, relative to its value at 560 nm as the CIE's illuminants are.
func Planck(kelvin float64) func(lambda float64) float64 {
	const c2 = 1.438777e7 // the second radiation constant, in nm·K
	return func(lambda float64) float64 {
		x, x560 := c2/(lambda*kelvin), c2/(560*kelvin)
		return math.Pow(560/lambda, 5) * math.Exp(x560-x) * math.Expm1(-x560) / math.Expm1(-x)
	}
}
