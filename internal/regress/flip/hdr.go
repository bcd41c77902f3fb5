package flip

import (
	"math"
	"slices"
)

// mostExposures bounds the time that is spent on an image of absurd range.
const mostExposures = 32

// HDR returns the largest [LDR] error at each pixel over a range of exposures, about a stop apart:
// from the one that just shows the reference's brightest pixel to the one that nearly whitens its median.
func HDR(reference, test Image) []float32 {
	first, last := exposures(reference)
	count := min(max(int(math.Ceil(last-first)), 2), mostExposures)
	errors := make([]float32, reference.Width*reference.Height)
	for i := range count {
		gain := math.Exp2(first + (last-first)*float64(i)/float64(count-1))
		raise(errors, reference, test, func(v float32) float32 { return clip(float32(aces(gain * float64(max(v, 0))))) })
	}
	return errors
}

// The tone curve is Narkowicz's fit of ACES, (k0·x² + k1·x) / (k2·x² + k3·x + k4).
const k0, k1, k2, k3, k4 = 0.36 * 2.51, 0.6 * 0.03, 0.36 * 2.43, 0.6 * 0.59, 0.14

func aces(x float64) float64 { return x * (k0*x + k1) / (x*(k2*x+k3) + k4) }

// exposures returns the range in stops. The paper has none for an image that is mostly black, whose
// median is 0: here the median is then that of the other pixels, and a black image is seen as if its level were 1.
func exposures(img Image) (first, last float64) {
	const bright = 0.85 // where on the curve the two luminances are put
	const a, b, c = k0 - bright*k2, k1 - bright*k3, -bright * k4
	level := (math.Sqrt(b*b-4*a*c) - b) / (2 * a)

	var lit []float32
	for i := range img.RGB[0] {
		if y := (color{img.RGB[0][i], img.RGB[1][i], img.RGB[2][i]}).dot(rgbToXYZ[1]); y > 0 {
			lit = append(lit, min(y, math.MaxFloat32))
		}
	}
	if len(lit) == 0 {
		return math.Log2(level), math.Log2(level)
	}
	slices.Sort(lit)
	middle := len(lit) - (len(img.RGB[0])+1)/2
	if middle < 0 {
		middle = len(lit) / 2
	}
	return math.Log2(level / float64(lit[len(lit)-1])), math.Log2(level / float64(lit[middle]))
}
