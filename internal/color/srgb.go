// Package color holds the colour spaces of images, and the sRGB transfer function of IEC 61966-2-1.
package color

import "math"

// DecodeSRGB turns an encoded value in [0, 1] into linear light.
func DecodeSRGB(v float64) float64 {
	if v <= 0.04045 {
		return v / 12.92
	}
	return math.Pow((v+0.055)/1.055, 2.4)
}

// SRGBEncoder turns linear light into the nearest byte, without a power for each.
type SRGBEncoder struct {
	coarse [4096]uint8  // the byte at the start of each even step, which holds at most one edge
	edges  [256]float32 // where each byte gives way to the next
}

// NewSRGBEncoder returns an encoder.
func NewSRGBEncoder() *SRGBEncoder {
	e := &SRGBEncoder{}
	for i := range e.edges {
		e.edges[i] = float32(DecodeSRGB((float64(i) + 0.5) / 255))
	}
	var code uint8
	for i := range e.coarse {
		if float32(i)/4095 >= e.edges[code] {
			code++
		}
		e.coarse[i] = code
	}
	return e
}

// Byte encodes a finite value, clipping it to [0, 1].
func (e *SRGBEncoder) Byte(linear float32) uint8 {
	linear = min(max(linear, 0), 1)
	code := e.coarse[int(linear*4095)]
	if linear >= e.edges[code] {
		code++
	}
	return code
}

// EncodeSRGB is the inverse of [DecodeSRGB].
func EncodeSRGB(v float64) float64 {
	if v <= 0.0031308 {
		return 12.92 * v
	}
	return 1.055*math.Pow(v, 1/2.4) - 0.055
}
