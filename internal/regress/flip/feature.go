package flip

import "math"

// featureWidth is the width of the eye's edge detector, in degrees.
const featureWidth = 0.082

// features returns the strength of edges and of points: the response of luminance to the first and
// second derivatives of a Gaussian.
func features(luminance plane) (edges, points []float32) {
	const deviation = featureWidth * pixelsPerDegree / 2
	radius := int(math.Ceil(3 * deviation))
	blur := gaussian(deviation, radius, func(float64) float64 { return 1 }).balanced()
	blurred := luminance.across(blur)

	strength := func(derivative func(x float64) float64) []float32 {
		k := gaussian(deviation, radius, derivative).balanced()
		dx, dy := luminance.across(k).down(blur).values, blurred.down(k).values
		for i := range dx {
			dx[i] = float32(math.Sqrt(float64(dx[i]*dx[i] + dy[i]*dy[i])))
		}
		return dx
	}
	return strength(func(x float64) float64 { return -x }), strength(func(x float64) float64 { return x*x - 1 })
}

// featureError takes the differences in the two strengths.
func featureError(edge, point float32) float64 {
	return math.Sqrt(float64(max(edge, -edge, point, -point)) / math.Sqrt2)
}
