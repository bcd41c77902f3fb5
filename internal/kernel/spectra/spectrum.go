package spectra

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Spectrum is the kind of resource that is a function of wavelength.
type Spectrum struct{}

// The variants of [Spectrum].
const (
	ConstantVariant uint32 = iota
	RGBVariant
	BlackbodyVariant
	DenseVariant
	PiecewiseVariant
)

// Eval returns a spectrum at the path's wavelengths.
func Eval(table *res.Table, spectrum res.Tag[Spectrum], w *Wavelengths) Sampled {
	switch variant := spectrum.Variant(); {
	case variant == ConstantVariant:
		return Flat(res.As[Constant](spectrum, table).Value)
	case variant == RGBVariant || !feature.Compiled(feature.MeasuredSpectra):
		return res.As[RGB](spectrum, table).eval(w)
	default:
		s := w.Lambda
		for range uint32(4) { // each wavelength in turn gives way to its value, from one call site
			s = Of(s.Y, s.Z, s.W, measured(table, spectrum, s.X))
		}
		return s
	}
}

func measured(table *res.Table, spectrum res.Tag[Spectrum], lambda float32) float32 {
	switch spectrum.Variant() {
	case BlackbodyVariant:
		return res.As[Blackbody](spectrum, table).At(lambda)
	case DenseVariant:
		return res.As[Dense](spectrum, table).At(lambda)
	default:
		return res.As[Piecewise](spectrum, table).At(lambda)
	}
}

// Constant is the same at every wavelength.
type Constant struct{ Value float32 }

// RGB is the smooth spectrum of an RGB colour.
type RGB struct {
	Sigmoid Sigmoid
	Emitted uint32 // 1 for the colour of a light, which multiplies D65; 0 for a reflectance
}

func (s *RGB) eval(w *Wavelengths) Sampled {
	value := s.Sigmoid.Eval(w.Lambda)
	if s.Emitted != 0 {
		return value.Mul(w.Quartet.D65)
	}
	return value
}

// Blackbody follows Planck's law, relative to its value at 560 nm as the CIE's illuminants are.
type Blackbody struct {
	Kelvin float32 // at least 200, or the red end overflows
	Scale  float32 // the value at 560 nm
}

// At returns the value at one wavelength.
func (s *Blackbody) At(lambda float32) float32 {
	const c2 = 1.438777e7 // the second radiation constant, in nm·K
	x, x560, ratio := c2/(lambda*s.Kelvin), c2/(560*s.Kelvin), 560/lambda
	return s.Scale * f32.Sqr(ratio*ratio) * ratio * f32.Exp(x560-x) * (1 - f32.Exp(-x560)) / (1 - f32.Exp(-x))
}

// Dense interpolates two or more values that are evenly spaced from [Shortest] to [Longest].
type Dense struct{ Values res.Buf[float32] }

// At returns the value at one wavelength.
func (s *Dense) At(lambda float32) float32 {
	last := s.Values.Len() - 1
	place := f32.Saturate((lambda-Shortest)/(Longest-Shortest)) * float32(last)
	i := min(uint32(place), last-1)
	return f32.Lerp(*s.Values.At(i), *s.Values.At(i + 1), place-float32(i))
}

// Piecewise interpolates two or more (wavelength, value) points in rising order of wavelength.
// It is zero outside them.
type Piecewise struct{ Points res.Buf[vec.Vec2] }

// At returns the value at one wavelength.
func (s *Piecewise) At(lambda float32) float32 {
	lo, hi := uint32(0), s.Points.Len()-1
	if lambda < s.Points.At(lo).X || lambda > s.Points.At(hi).X {
		return 0
	}
	for hi-lo > 1 {
		if middle := (lo + hi) / 2; s.Points.At(middle).X <= lambda {
			lo = middle
		} else {
			hi = middle
		}
	}
	a, b := *s.Points.At(lo), *s.Points.At(hi)
	return f32.Lerp(a.Y, b.Y, (lambda-a.X)/(b.X-a.X))
}
