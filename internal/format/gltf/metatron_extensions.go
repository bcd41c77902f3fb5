package gltf

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// The project's own extensions. docs/schemas has their JSON schemas. Each may state its version.

// Version is that of one of the project's extensions.
type Version int

func (v Version) check() error {
	if v != 1 {
		return fmt.Errorf("%d is unknown: this release reads version 1", v)
	}
	return nil
}

// Medium is METATRON_materials_medium: matter that fills a closed mesh. Coefficients are per world unit.
type Medium struct {
	Version                Version
	Absorption, Scattering [3]float32
	Anisotropy             float32
	Density, Temperature   *Grid
	KelvinScale            float32 `default:"1"`
	EmissionScale          float32 `default:"1"`
}

func (m *Medium) check() error {
	if m.Temperature != nil && m.Density == nil {
		return errors.New("temperature needs a density")
	}
	return cmp.Or(
		between("absorption", 0, 1e12, m.Absorption[:]...), between("scattering", 0, 1e12, m.Scattering[:]...),
		between("anisotropy", -1, 1, m.Anisotropy), between("kelvinScale", 0, 1e6, m.KelvinScale), between("emissionScale", 0, 1e12, m.EmissionScale))
}

// ClothExtension is the name of the extension that [Cloth] holds.
const ClothExtension = "METATRON_cloth"

// Cloth makes a node's mesh cloth. Package cloth has the defaults and the ranges, which flags share.
type Cloth struct {
	Version                                  Version
	Pinned                                   []int // vertices, numbered through the mesh's primitives
	Density, StretchStiffness, BendStiffness *float64
	Thickness, Friction, Damping             *float64
	Wind                                     *[3]float64
}

// Grid names a float grid in a NanoVDB file, whose world space is the mesh's object space.
type Grid struct {
	URI  string `key:"uri" required:"true"`
	Grid string // the first, if it is empty
}

// Spectrum is a function of wavelength, in one of four forms.
type Spectrum struct {
	Version             Version
	Temperature         float32 // of a blackbody, in kelvin
	Illuminant          string
	URI                 string `key:"uri"`
	Column              string // of that file
	Wavelengths, Values []float64
	Scale               float64 `default:"1"`
}

func (s *Spectrum) check() error {
	given := []bool{s.Temperature != 0, s.Illuminant != "", s.URI != "", s.Wavelengths != nil || s.Values != nil}
	switch {
	case len(slices.DeleteFunc(slices.Clone(given), func(b bool) bool { return !b })) != 1:
		return errors.New("it needs exactly one of temperature, illuminant, uri and wavelengths")
	case given[0]:
		return between("temperature", 500, 1e6, s.Temperature)
	case given[3] && (len(s.Wavelengths) < 2 || len(s.Values) != len(s.Wavelengths)):
		return fmt.Errorf("values has %d numbers for %d wavelengths, of which there must be two or more", len(s.Values), len(s.Wavelengths))
	}
	for i := 1; i < len(s.Wavelengths); i++ {
		if float32(s.Wavelengths[i]) <= float32(s.Wavelengths[i-1]) {
			return fmt.Errorf("wavelengths[%d]: %v does not rise", i, s.Wavelengths[i])
		}
	}
	return nil
}

// Spectra is METATRON_materials_spectra: measured data in place of RGB.
type Spectra struct {
	Version               Version
	Emission, Reflectance *Spectrum
	Conductor             *Conductor
	Sellmeier             *Sellmeier
}

// Conductor is a built-in metal, or a complex index of refraction.
type Conductor struct {
	Metal string
	N, K  *Spectrum
}

func (c *Conductor) check() error {
	if (c.Metal == "") != (c.N != nil) || (c.N == nil) != (c.K == nil) {
		return errors.New("it needs either metal, or n and k")
	}
	return nil
}

// Sellmeier is a built-in glass, or the coefficients of one, with C in µm².
type Sellmeier struct {
	Glass string
	B, C  *[3]float64
}

func (s *Sellmeier) check() error {
	if (s.Glass == "") != (s.B != nil) || (s.B == nil) != (s.C == nil) {
		return errors.New("it needs either glass, or b and c")
	}
	return nil
}

func between(name string, lo, hi float32, values ...float32) error {
	for _, value := range values {
		if value < lo || value > hi {
			return fmt.Errorf("%s must be from %g to %g, not %g", name, lo, hi, value)
		}
	}
	return nil
}
