// Package flip predicts how different two images look when one is flipped with the other.
//
// It follows Andersson et al., "FLIP: A Difference Evaluator for Alternating Images" (2020), and
// Andersson et al., "Visualizing Errors in Rendered High Dynamic Range Images" (2021).
package flip

import (
	"context"
	"math"

	"github.com/metatron-render/metatron/internal/base/parallel"
)

// pixelsPerDegree is the papers' observer: 0.7 m from a monitor that has 3840 pixels in 0.7 m.
const pixelsPerDegree = 3840 * math.Pi / 180

// Image holds planes of finite, linear Rec. 709, by rows.
type Image struct {
	Width, Height int
	RGB           [3][]float32
}

// LDR returns the error at each pixel, from 0 to 1, between two images of one size. Their values are
// clipped to the range of a display, 0 to 1.
func LDR(reference, test Image) []float32 {
	errors := make([]float32, reference.Width*reference.Height)
	raise(errors, reference, test, clip)
	return errors
}

// raise lifts each of the errors to the one seen on a display with the given response.
func raise(errors []float32, reference, test Image, display func(float32) float32) {
	images := [2]Image{reference, test}
	var percepts [2]percept
	_ = parallel.For(context.Background(), 0, len(images), func(i int) error { // it cannot fail
		percepts[i] = perceive(images[i], display)
		return nil
	})
	a, b := percepts[0], percepts[1]

	largest := colorDistance(huntLab(color{0, 1, 0}), huntLab(color{0, 0, 1}))
	for i := range errors {
		color := colorError(colorDistance(a.colors[i], b.colors[i]) / largest)
		feature := featureError(a.edges[i]-b.edges[i], a.points[i]-b.points[i])
		errors[i] = max(errors[i], float32(power(color, 1-feature)))
	}
}

// percept is what the observer makes of an image.
type percept struct {
	colors        []color // in Hunt-adjusted L*a*b*
	edges, points []float32
}

func perceive(img Image, display func(float32) float32) percept {
	var opponents [3]plane
	for c := range opponents {
		opponents[c] = plane{img.Width, img.Height, make([]float32, img.Width*img.Height)}
	}
	for i := range img.Width * img.Height {
		for c, v := range toOpponent(color{display(img.RGB[0][i]), display(img.RGB[1][i]), display(img.RGB[2][i])}) {
			opponents[c].values[i] = v
		}
	}
	edges, points := features(opponents[0])
	return percept{seenColors(opponents), edges, points}
}

func clip(v float32) float32 { return min(max(v, 0), 1) }

// power is x to the y, for x ≥ 0. It is several times as fast as math.Pow, and exact enough.
func power(x, y float64) float64 {
	if x == 0 {
		return 0
	}
	return math.Exp(y * math.Log(x))
}
