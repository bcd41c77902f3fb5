package f32

import "math"

// Package math has other code for these on each processor. Here they are plain arithmetic, so that the kernel
// gives the same bits as Go and as compiled C. They work in float64, and are right to 1 ulp of a float32.

const mantissaBits, exponentBias = 52, 1023

// Exp returns e to the power x.
//
//glsl:call exp
func Exp(x float32) float32 {
	// Adding this leaves the nearest integer in the low bits of the mantissa.
	const rounder = 3 << (mantissaBits - 1)
	if x < -104 {
		return 0
	}
	exponent := float64(min(x, 89)) * math.Log2E // beyond that, the result is infinite
	rounded := float64(exponent) + rounder
	r := (exponent - (rounded - rounder)) * math.Ln2 // within ±ln(2)/2
	r2 := r * r
	series := (1 + r) + r2*(1.0/2+r*(1.0/6)) + r2*r2*((1.0/24+r*(1.0/120))+r2*(1.0/720+r*(1.0/5040)))
	return float32(series * math.Float64frombits((math.Float64bits(rounded)+exponentBias)<<mantissaBits))
}

// Log returns the natural logarithm of x, which must be positive and finite.
//
//glsl:call log
func Log(x float32) float32 {
	// x = m·2ᵏ with m between √½ and √2, and ln m = 2 artanh s.
	bits := math.Float64bits(float64(x))
	k := int64(bits-math.Float64bits(math.Sqrt2/2)) >> mantissaBits
	m := math.Float64frombits(bits - uint64(k)<<mantissaBits)
	s := (m - 1) / (m + 1)
	s2 := s * s
	return float32(float64(k)*math.Ln2 + 2*s*(1+s2*(1.0/3+s2*(1.0/5+s2*(1.0/7+s2*(1.0/9))))))
}
