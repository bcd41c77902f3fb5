package spectra

import "github.com/metatron-render/metatron/internal/base/f32"

// Sampled is a spectrum's value at each of a path's four wavelengths. It is a type of its own so that an
// RGBA colour cannot pass for a spectrum.
//
//glsl:type vec4
type Sampled struct{ X, Y, Z, W float32 }

// Of returns the spectrum with the given four values.
//
//glsl:call vec4
func Of(x, y, z, w float32) Sampled { return Sampled{x, y, z, w} }

// Flat returns the spectrum that is v at every wavelength.
//
//glsl:call vec4
func Flat(v float32) Sampled { return Sampled{v, v, v, v} }

// Add returns a + b.
//
//glsl:op +
func (a Sampled) Add(b Sampled) Sampled { return Sampled{a.X + b.X, a.Y + b.Y, a.Z + b.Z, a.W + b.W} }

// Sub returns a - b.
//
//glsl:op -
func (a Sampled) Sub(b Sampled) Sampled { return Sampled{a.X - b.X, a.Y - b.Y, a.Z - b.Z, a.W - b.W} }

// Mul multiplies wavelength by wavelength.
//
//glsl:op *
func (a Sampled) Mul(b Sampled) Sampled { return Sampled{a.X * b.X, a.Y * b.Y, a.Z * b.Z, a.W * b.W} }

// Div divides wavelength by wavelength.
//
//glsl:op /
func (a Sampled) Div(b Sampled) Sampled { return Sampled{a.X / b.X, a.Y / b.Y, a.Z / b.Z, a.W / b.W} }

// Scale returns a·s.
//
//glsl:op *
func (a Sampled) Scale(s float32) Sampled { return Sampled{a.X * s, a.Y * s, a.Z * s, a.W * s} }

// Offset adds s at every wavelength.
//
//glsl:op +
func (a Sampled) Offset(s float32) Sampled { return Sampled{a.X + s, a.Y + s, a.Z + s, a.W + s} }

// Dot returns the sum of the products at each wavelength.
//
//glsl:call dot
func (a Sampled) Dot(b Sampled) float32 { return a.X*b.X + a.Y*b.Y + a.Z*b.Z + a.W*b.W }

// Greatest returns the greatest of the four values.
func (a Sampled) Greatest() float32 { return max(a.X, a.Y, a.Z, a.W) }

// Positive reports whether the spectrum is above zero at any wavelength.
func (a Sampled) Positive() bool { return a.X > 0 || a.Y > 0 || a.Z > 0 || a.W > 0 }

// Mean returns the average of the four values.
func (a Sampled) Mean() float32 { return (a.X + a.Y + a.Z + a.W) * 0.25 }

// Lerp returns a at t = 0 and b at t = 1.
func (a Sampled) Lerp(b Sampled, t float32) Sampled {
	return Sampled{a.X + (b.X-a.X)*t, a.Y + (b.Y-a.Y)*t, a.Z + (b.Z-a.Z)*t, a.W + (b.W-a.W)*t}
}

// Min returns the lesser value at each wavelength.
//
//glsl:call min
func (a Sampled) Min(b Sampled) Sampled {
	return Sampled{min(a.X, b.X), min(a.Y, b.Y), min(a.Z, b.Z), min(a.W, b.W)}
}

// Max returns the greater value at each wavelength.
//
//glsl:call max
func (a Sampled) Max(b Sampled) Sampled {
	return Sampled{max(a.X, b.X), max(a.Y, b.Y), max(a.Z, b.Z), max(a.W, b.W)}
}

// Exp returns e to the power of each value.
//
//glsl:call exp
func (a Sampled) Exp() Sampled {
	return Sampled{f32.Exp(a.X), f32.Exp(a.Y), f32.Exp(a.Z), f32.Exp(a.W)}
}
