// Package measured holds spectra that were measured: the CIE's illuminants, the indices of metals and
// glasses, and what users bring in files.
package measured

import (
	"fmt"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/color/cie"
)

// Spectrum is a function of wavelength, given at two or more finite points.
type Spectrum struct {
	Wavelengths []float64 // in nm, strictly rising
	Values      []float64
}

// At interpolates the spectrum linearly. It is zero outside the points.
func (s Spectrum) At(lambda float64) float64 {
	i, found := slices.BinarySearch(s.Wavelengths, lambda)
	switch {
	case found:
		return s.Values[i]
	case i == 0 || i == len(s.Wavelengths):
		return 0
	}
	t := (lambda - s.Wavelengths[i-1]) / (s.Wavelengths[i] - s.Wavelengths[i-1])
	return (1-t)*s.Values[i-1] + t*s.Values[i]
}

func (s *Spectrum) add(lambda, value float64) {
	s.Wavelengths, s.Values = append(s.Wavelengths, lambda), append(s.Values, value)
}

// Illuminant returns the relative power of the CIE's illuminant A, D50, D55, D65, E or F1 to F12,
// named in any letter case.
func Illuminant(name string) (Spectrum, error) {
	var names []string
	for _, light := range cie.Illuminants {
		if strings.EqualFold(name, light.Name) {
			var s Spectrum
			for i, power := range light.Power {
				s.add(float64(cie.Shortest+i*(cie.Longest-cie.Shortest)/(len(light.Power)-1)), power)
			}
			return s, nil
		}
		names = append(names, light.Name)
	}
	return Spectrum{}, unknown("illuminant", name, names)
}

func unknown(kind, name string, names []string) error {
	return fmt.Errorf("there is no %s %q; choose from %s", kind, name, strings.Join(names, ", "))
}
