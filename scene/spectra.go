package scene

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/color/cie"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/format/measured"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

const (
	spectraExtension = "METATRON_materials_spectra"
	lampExtension    = "METATRON_lights_spectrum"
)

// reflectance adds the spectrum of a surface colour.
func (b *builder) reflectance(rgb vec.Vec3) (res.Tag[spectra.Spectrum], error) {
	if rgb == vec.Splat3(rgb.X) {
		return addResource[spectra.Spectrum](b, spectra.ConstantVariant, spectra.Constant{Value: rgb.X})
	}
	return addResource[spectra.Spectrum](b, spectra.RGBVariant, spectra.RGB{Sigmoid: spectra.FromRGB(b.root.Colors, rgb)})
}

// illuminant adds the spectrum of a light's colour.
func (b *builder) illuminant(rgb vec.Vec3) (res.Tag[spectra.Spectrum], error) {
	return addResource[spectra.Spectrum](b, spectra.RGBVariant, spectra.RGB{Sigmoid: spectra.FromUnboundedRGB(b.root.Colors, rgb), Emitted: 1})
}

// tabulated returns the points of a spectrum that is not a blackbody. Errors begin with the place.
func (a *asset) tabulated(place string, source *gltf.Spectrum) (s measured.Spectrum, err error) {
	switch {
	case source.Temperature != 0:
		return s, fmt.Errorf("%s: a temperature describes only light", place)
	case source.Illuminant != "":
		s, err = measured.Illuminant(source.Illuminant)
	case source.URI != "":
		var data []byte
		if data, err = a.spectrumFiles.get(source.URI, func() ([]byte, error) { return a.doc.ReadFile(place, source.URI) }); err != nil {
			return s, err
		}
		s, err = measured.Parse(data, source.Column)
	default:
		s = measured.Spectrum{Wavelengths: source.Wavelengths, Values: source.Values}
	}
	if err == nil && (s.Wavelengths[0] >= spectra.Longest || s.Wavelengths[len(s.Wavelengths)-1] <= spectra.Shortest) {
		err = fmt.Errorf("its wavelengths miss the range from %d to %d nm", spectra.Shortest, spectra.Longest)
	}
	if err != nil {
		return s, fmt.Errorf("%s: %w", withURI(place, source.URI), err)
	}
	s.Values = mapSlice(s.Values, func(v float64) float64 { return v * source.Scale })
	return s, nil
}

func (b *builder) piecewise(s measured.Spectrum, scale float64) (res.Tag[spectra.Spectrum], error) {
	var points []vec.Vec2
	for i, lambda := range s.Wavelengths {
		if n := len(points); n == 0 || float32(lambda) > points[n-1].X {
			points = append(points, vec.V2(float32(lambda), float32(min(scale*s.Values[i], maxMagnitude))))
		}
	}
	if len(points) < 2 {
		return res.None, errors.New("its wavelengths are too close together")
	}
	b.root.Features |= feature.MeasuredSpectra
	return addResource[spectra.Spectrum](b, spectra.PiecewiseVariant, spectra.Piecewise{Points: res.NewBuf(b.pool, points)})
}

// emissionSpectrum adds the spectrum of a light, at the given luminance.
func (b *builder) emissionSpectrum(place string, source *gltf.Spectrum, luminance float32) (res.Tag[spectra.Spectrum], error) {
	if source.Temperature != 0 {
		planck := cie.Planck(float64(source.Temperature))
		b.root.Features |= feature.MeasuredSpectra
		return addResource[spectra.Spectrum](b, spectra.BlackbodyVariant,
			spectra.Blackbody{Kelvin: source.Temperature, Scale: luminance * float32(planck(560)/cie.XYZ(planck)[1])})
	}
	s, err := b.asset.tabulated(place, source)
	if err != nil {
		return res.None, err
	}
	// An instrument's noise dips below zero where there is no light.
	s.Values = mapSlice(s.Values, func(v float64) float64 { return max(v, 0) })
	y := cie.XYZ(s.At)[1]
	if valid := y > 0 && y < math.MaxFloat64; !valid {
		return res.None, fmt.Errorf("%s: it has no visible light", withURI(place, source.URI))
	}
	return b.piecewise(s, float64(luminance)/y)
}

// property adds the spectrum of a material. Beyond its ends it keeps their values.
func (m *materialBuilder) property(field string, s measured.Spectrum, most float64) res.Tag[spectra.Spectrum] {
	for i, value := range s.Values {
		// Measurements stray a little past what is possible.
		if value < -0.05 || value > 1.05*most {
			m.fail(fmt.Errorf("%s.%s: %g at %g nm is not from 0 to %g; for percentages set scale to 0.01", spectraExtension, field, value, s.Wavelengths[i], most))
		}
	}
	if m.err != nil {
		return res.None
	}
	last := len(s.Values) - 1
	s.Wavelengths = slices.Concat([]float64{s.Wavelengths[0] - 1000}, s.Wavelengths, []float64{s.Wavelengths[last] + 1000})
	s.Values = mapSlice(slices.Concat(s.Values[:1], s.Values, s.Values[last:]), func(v float64) float64 { return min(max(v, 0), most) })
	m.Features |= feature.MeasuredSpectra
	tag, err := m.builder.piecewise(s, 1)
	m.fail(err)
	return tag
}

func (m *materialBuilder) read(field string, source *gltf.Spectrum) measured.Spectrum {
	s, err := m.builder.asset.tabulated(spectraExtension+"."+field, source)
	m.fail(err)
	return s
}

// measuredSurface converts what replaces the base colour factor, and reports whether there is any.
func (m *materialBuilder) measuredSurface(source *gltf.Spectra) bool {
	const maxIndex = 1000
	if source.Reflectance != nil {
		m.Reflectance = m.property("reflectance", m.read("reflectance", source.Reflectance), 1)
	}
	if c := source.Conductor; c != nil {
		var n, k measured.Spectrum
		var err error
		if c.Metal == "" {
			n, k = m.read("conductor.n", c.N), m.read("conductor.k", c.K)
		} else if n, k, err = measured.Metal(c.Metal); err != nil {
			m.fail(fmt.Errorf("%s.conductor.metal: %w", spectraExtension, err))
		}
		m.Features |= feature.Conductor
		m.N, m.K = m.property("conductor.n", n, maxIndex), m.property("conductor.k", k, maxIndex)
	}
	return source.Reflectance != nil || source.Conductor != nil
}

func (m *materialBuilder) sellmeier(source *gltf.Sellmeier) {
	var b, c [3]float64
	var err error
	if source.Glass == "" {
		b, c = *source.B, *source.C
	} else if b, c, err = measured.Glass(source.Glass); err != nil {
		m.fail(fmt.Errorf("%s.sellmeier.glass: %w", spectraExtension, err))
	}
	for i := range b {
		if c[i] > 0.37*0.37 && c[i] < 0.8*0.8 || math.Abs(b[i]) > 1000 {
			m.fail(fmt.Errorf("%s.sellmeier: b[%d] = %g and c[%[2]d] = %[4]g give no finite index in visible light; c is in µm²", spectraExtension, i, b[i], c[i]))
		}
	}
	m.Interior.B, m.Interior.C = xform.Vector(b).Narrow(), xform.Vector(c).Narrow()
	m.Interior.IOR = m.Interior.IORs(spectra.Flat(587.56)).X
}
