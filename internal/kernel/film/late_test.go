package film

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// errorVariances returns the mean squares of the errors that many pixels estimate, for their colour, alpha,
// albedo and transmittance, all of which take the same values.
func errorVariances(samples int, value func(n int) float32) (squares [4]float64) {
	const pixels = 20000
	for range pixels {
		var p Pixel
		var g Guide
		for n := range samples {
			v := vec.V3(value(n), 0, 0)
			s := Sample{RGB: v, Alpha: v.X, Albedo: v, Transmittance: v, Number: p.Samples}
			g.Add(&s)
			p.Add(&s)
		}
		for i, e := range []float32{g.ColorError(&p).X, g.ColorError(&p).W, g.GuideError(&p).X, g.TransmittanceError(&p).X} {
			squares[i] += float64(e*e) / pixels
		}
	}
	return squares
}

func TestErrorsOfIndependentSamplesHaveTheVarianceOfTheMean(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, samples := range []int{2, 3, 16, 17, 48} {
		want := 1 / (12 * float64(samples))
		for i, got := range errorVariances(samples, func(int) float32 { return r.Float32() }) {
			if within := math.Abs(got/want-1) <= 0.05; !within {
				t.Errorf("%d samples, quantity %d: got %g, want %g", samples, i, got, want)
			}
		}
	}
}

func TestErrorsShowWhatStratificationGains(t *testing.T) {
	// Each run of 8 samples has one in each of 8 strata, which divides the variance by 64.
	r := rand.New(rand.NewPCG(1, 2))
	want := 1 / (12 * 16 * 64.0)
	for i, got := range errorVariances(16, func(n int) float32 { return (float32(n%8) + r.Float32()) / 8 }) {
		if within := math.Abs(got/want-1) <= 0.05; !within {
			t.Errorf("quantity %d: got %g, want %g", i, got, want)
		}
	}
}
