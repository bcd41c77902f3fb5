// Package f32 is scalar maths on float32.
//
// Functions marked glsl:call have a GLSL built-in for their other body; the rest are translated.
package f32

import "math"

// Constants that the kernel's formulas share.
const (
	Pi    = math.Pi
	InvPi = 1 / math.Pi

	// Epsilon bounds the relative error of one rounded operation.
	Epsilon = 0x1p-24
	// BelowOne is the largest float32 that is less than 1.
	BelowOne = 1 - Epsilon
	// Far stands in for infinity, which GPUs are free to mishandle.
	Far = 1e30
)

// Bits returns the IEEE 754 representation of x.
//
//glsl:call floatBitsToUint
func Bits(x float32) uint32 { return math.Float32bits(x) }

// FromBits is the inverse of [Bits].
//
//glsl:call uintBitsToFloat
func FromBits(b uint32) float32 { return math.Float32frombits(b) }

// Abs returns |x|.
//
//glsl:call abs
func Abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

// Sqrt returns the square root of x, which must not be negative.
//
//glsl:call sqrt
func Sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// Floor returns the greatest integer that is at most x.
//
//glsl:call floor
func Floor(x float32) float32 { return float32(math.Floor(float64(x))) }

// Clamp limits x to [lo, hi].
//
//glsl:call clamp
func Clamp(x, lo, hi float32) float32 { return min(max(x, lo), hi) }

// AtLeast is max(x, least) for a limit that x is seldom below. A branch is then much cheaper than Go's max,
// which must also handle NaN and -0.
//
//glsl:call max
func AtLeast(x, least float32) float32 {
	if x < least {
		return least
	}
	return x
}

// Select returns a if the condition holds, and otherwise b. The compiled kernel does that without a branch, which
// is faster where the condition cannot be predicted.
func Select(condition bool, a, b float32) float32 {
	if condition {
		return a
	}
	return b
}

// Saturate limits x to [0, 1].
func Saturate(x float32) float32 { return min(AtLeast(x, 0), 1) }

// Lerp returns a at t = 0 and b at t = 1.
func Lerp(a, b, t float32) float32 { return a + (b-a)*t }

// Sqr returns x².
func Sqr(x float32) float32 { return x * x }

// SafeSqrt is [Sqrt] for a value that rounding may have pushed below zero.
func SafeSqrt(x float32) float32 { return Sqrt(AtLeast(x, 0)) }

// Sign returns -1 if the sign bit of x is set and 1 otherwise; unlike GLSL's sign, never 0.
func Sign(x float32) float32 { return FromBits(Bits(x)&0x80000000 | 0x3f800000) }

// IsFinite reports whether x is neither infinite nor NaN. It reads the bits, because a shader
// compiler may assume that comparisons never meet a NaN.
func IsFinite(x float32) bool { return Bits(x)&0x7f800000 != 0x7f800000 }
