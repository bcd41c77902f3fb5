// Package half converts IEEE 754 binary16 numbers: a sign, 5 bits of exponent with bias 15, and 10 of fraction.
package half

import "math"

// Max is the greatest finite value.
const Max = 65504

const (
	signBit  = 0x8000
	infinity = 0x7c00
	nan      = 0x7e00

	extraBits = 23 - 10          // in the fraction of a float32
	extraBias = (127 - 15) << 23 // in the exponent of a float32
)

// ToFloat widens h, exactly.
func ToFloat(h uint16) float32 {
	sign, size := uint32(h&signBit)<<16, uint32(h&^signBit)
	switch h & infinity {
	case 0: // zero or subnormal
		return math.Float32frombits(sign | math.Float32bits(float32(size)*0x1p-24))
	case infinity: // or NaN
		return math.Float32frombits(sign | 0xff<<23 | size<<extraBits)
	default:
		return math.Float32frombits(sign | (size<<extraBits + extraBias))
	}
}

// FromFloat rounds to the nearest value, and ties to even. What is too great becomes infinite.
func FromFloat(v float32) uint16 {
	sign, bits := uint16(math.Float32bits(v)>>16)&signBit, math.Float32bits(v)&^(1<<31)
	switch size := float64(math.Float32frombits(bits)); {
	case size < 0x1p-14: // zero or subnormal
		return sign | uint16(math.RoundToEven(size*0x1p24))
	case size < 0x1p16: // a carry out of the fraction adds itself to the exponent
		odd := bits >> extraBits & 1
		return sign | uint16((bits-extraBias+1<<(extraBits-1)-1+odd)>>extraBits)
	case math.IsNaN(size):
		return sign | nan
	default:
		return sign | infinity
	}
}

// Tabulate returns f for every finite value, and zero for the others.
func Tabulate(f func(float64) float64) *[1 << 16]uint16 {
	var table [1 << 16]uint16
	for h := range table {
		if h&infinity != infinity {
			table[h] = FromFloat(float32(f(float64(ToFloat(uint16(h))))))
		}
	}
	return &table
}
