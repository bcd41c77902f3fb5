package exr

import "math"

// pixelType is the way a channel's values are stored.
type pixelType int

const (
	uintType pixelType = iota
	halfType
	floatType
)

func (t pixelType) size() int {
	if t == halfType {
		return 2
	}
	return 4
}

// convert fills dst from the front of src.
func (t pixelType) convert(dst []float32, src []byte) {
	switch t {
	case uintType:
		for i := range dst {
			dst[i] = float32(le.Uint32(src[4*i:]))
		}
	case halfType:
		for i := range dst {
			dst[i] = halfToFloat(le.Uint16(src[2*i:]))
		}
	case floatType:
		for i := range dst {
			dst[i] = math.Float32frombits(le.Uint32(src[4*i:]))
		}
	}
}

// halfToFloat widens an IEEE 754 binary16: a sign, 5 bits of exponent with bias 15, and 10 of fraction.
func halfToFloat(h uint16) float32 {
	sign, exponent, fraction := uint32(h>>15)<<31, uint32(h>>10&0x1f), uint32(h&0x3ff)
	switch exponent {
	case 0: // zero or subnormal
		return math.Float32frombits(sign | math.Float32bits(float32(fraction)*0x1p-24))
	case 0x1f: // infinity or NaN
		return math.Float32frombits(sign | 0xff<<23 | fraction<<13)
	default:
		return math.Float32frombits(sign | (exponent+127-15)<<23 | fraction<<13)
	}
}

// appendHalves rounds to the nearest binary16, and ties to even. What is finite stays so: anything
// beyond ±65504 becomes that.
func appendHalves(b []byte, values []float32) []byte {
	for _, v := range values {
		size := math.Abs(float64(v))
		var h uint16
		switch _, exponent := math.Frexp(size); {
		case math.IsNaN(size):
			h = 0x7e00
		case math.IsInf(size, 0):
			h = 0x7c00
		case size >= 65504:
			h = 0x7bff
		case size > 0:
			// The implicit one of the significand, and any carry, add themselves to the exponent.
			exponent = max(exponent, -13)
			h = uint16(exponent+13)<<10 + uint16(math.RoundToEven(math.Ldexp(size, 11-exponent)))
		}
		b = le.AppendUint16(b, h|uint16(math.Float32bits(v)>>16)&0x8000)
	}
	return b
}
