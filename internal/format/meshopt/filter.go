package meshopt

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// Filter is a transformation of decoded attributes, by its name in glTF.
type Filter string

// The filters.
const (
	NoFilter    Filter = "NONE"
	Octahedral  Filter = "OCTAHEDRAL"  // unit vectors
	Quaternion  Filter = "QUATERNION"  // unit quaternions
	Exponential Filter = "EXPONENTIAL" // floats
	Color       Filter = "COLOR"       // RGBA
)

func (f Filter) check(stride int) error {
	suits := true
	switch f {
	case NoFilter, Exponential:
	case Octahedral, Color:
		suits = stride == 4 || stride == 8
	case Quaternion:
		suits = stride == 8
	default:
		return fmt.Errorf("filter %.40q is unknown", f)
	}
	if !suits {
		return fmt.Errorf("byteStride %d does not suit filter %s", stride, f)
	}
	return nil
}

func (f Filter) apply(data []byte, stride int) {
	switch f {
	case Octahedral:
		mapQuads(data, stride, unfoldOctahedron)
	case Quaternion:
		mapQuads(data, stride, completeQuaternion)
	case Color:
		mapQuads(data, stride, rgbFromYCoCg)
	case Exponential:
		for number := range slices.Chunk(data, 4) {
			v := int32(le.Uint32(number))
			mantissa, exponent := v<<8>>8, v>>24
			le.PutUint32(number, math.Float32bits(float32(math.Ldexp(float64(mantissa), int(exponent)))))
		}
	}
}

// A quad is an element of four components, with their signs extended.
type quad [4]int32

// mapQuads replaces each element by a function of it and of the width of its components, 8 or 16 bits.
func mapQuads(data []byte, stride int, f func(q quad, width int) quad) {
	for element := range slices.Chunk(data, stride) {
		var q quad
		for i := range q {
			if stride == 4 {
				q[i] = int32(int8(element[i]))
			} else {
				q[i] = int32(int16(le.Uint16(element[2*i:])))
			}
		}
		for i, v := range f(q, 2*stride) {
			if stride == 4 {
				element[i] = byte(v)
			} else {
				le.PutUint16(element[2*i:], uint16(v))
			}
		}
	}
}

// unfoldOctahedron turns a point (x, y) of the octahedral map, and the integer that stands for 1, into
// a unit vector. The fourth component passes through.
func unfoldOctahedron(q quad, width int) quad {
	one := float64(max(q[2], 1))
	x, y := float64(q[0])/one, float64(q[1])/one
	z := 1 - math.Abs(x) - math.Abs(y)
	if z < 0 {
		x, y = x-math.Copysign(z, x), y-math.Copysign(z, y)
	}
	scale := greatestSigned(width) / math.Sqrt(x*x+y*y+z*z)
	return quad{round(x * scale), round(y * scale), round(z * scale), q[3]}
}

// completeQuaternion restores the greatest component from the other three, which are scaled by √2.
// The fourth number stands for 1, but for its two lowest bits, which say where that component goes.
func completeQuaternion(q quad, width int) quad {
	one, missing := float64(q[3]|3)*math.Sqrt2, int(q[3]&3)
	x, y, z := float64(q[0])/one, float64(q[1])/one, float64(q[2])/one
	w := math.Sqrt(max(1-x*x-y*y-z*z, 0))
	for i, v := range [...]float64{w, x, y, z} {
		q[(missing+i)%4] = round(v * greatestSigned(width))
	}
	return q
}

// rgbFromYCoCg converts luma, two chromas and alpha. The highest bit that is set in alpha marks the precision.
func rgbFromYCoCg(q quad, width int) quad {
	full := int32(1)<<width - 1
	y, co, cg, alpha := q[0]&full, q[1], q[2], q[3]&full
	one := int32(1)<<bits.Len32(uint32(alpha|1)) - 1
	alpha = alpha<<1&one | alpha&1
	for i, v := range [...]int32{y + co - cg, y + cg, y - co - cg, alpha} {
		q[i] = round(float64(v) * float64(full) / float64(one))
	}
	return q
}

func greatestSigned(width int) float64 { return float64(int(1)<<(width-1) - 1) }

// round goes by way of 64 bits, which hold whatever an invalid element gives, so that all machines agree.
func round(x float64) int32 { return int32(int64(math.Round(x))) }
