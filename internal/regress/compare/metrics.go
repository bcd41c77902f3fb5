package compare

import (
	"fmt"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/color"
	"github.com/metatron-render/metatron/internal/regress/flip"
)

// Metrics measure the difference in premultiplied R, G and B: in linear values for radiance, and in
// sRGB values from 0 to 1 for pictures.
type Metrics struct {
	RMSE        float64 `json:"rmse"`
	RelativeMSE float64 `json:"relative_mse"` // the mean of (test - reference)² / (reference² + 0.01)
	PSNR        float64 `json:"psnr"`         // in dB for a peak of 1, and at most 200
	MaxError    float64 `json:"max_error"`
	MaxErrorAt  [2]int  `json:"max_error_at"` // x and y from the top left
	FLIP        float64 `json:"flip"`         // the mean; HDR-FLIP for radiance
}

// bestPSNR stands for the infinity of equal images, which JSON cannot hold.
const bestPSNR = 200

// measure also returns FLIP at each pixel.
func measure(reference, test *Image) (Metrics, []float32) {
	var m Metrics
	var mse float64
	count := float64(3 * reference.Width * reference.Height)
	for c := range alpha {
		for i := range reference.mean[c] {
			a, b := reference.stored(c, i), test.stored(c, i)
			e := math.Abs(b - a)
			mse += e * e / count
			m.RelativeMSE += e * e / (a*a + 0.01) / count
			if e > m.MaxError {
				m.MaxError, m.MaxErrorAt = e, [2]int{i % test.Width, i / test.Width}
			}
		}
	}
	m.RMSE, m.PSNR = math.Sqrt(mse), min(10*math.Log10(1/mse), bestPSNR)

	errors := flipErrors(reference, test)
	for _, e := range errors {
		m.FLIP += float64(e) / float64(len(errors))
	}
	return m, errors
}

// stored returns a colour value on the scale of the image's file.
func (img *Image) stored(c, i int) float64 {
	v := float64(img.mean[c][i])
	if img.display == nil {
		return v
	}
	return color.EncodeSRGB(v)
}

func flipErrors(reference, test *Image) []float32 {
	a := flip.Image{Width: reference.Width, Height: reference.Height, RGB: [3][]float32(reference.mean[:alpha])}
	b := flip.Image{Width: test.Width, Height: test.Height, RGB: [3][]float32(test.mean[:alpha])}
	switch {
	case slices.EqualFunc(a.RGB[:], b.RGB[:], slices.Equal):
		return make([]float32, a.Width*a.Height)
	case reference.display != nil:
		return flip.LDR(a, b)
	}
	return flip.HDR(a, b)
}

// Limits bound the [Metrics]: PSNR from below, and the others from above. One that is nil is not checked.
type Limits struct{ RMSE, RelativeMSE, PSNR, MaxError, FLIP *float64 }

// exceeded describes each limit that the metrics do not keep.
func (l Limits) exceeded(m Metrics) (faults []string) {
	over := func(name string, value float64, limit *float64) {
		if limit != nil && (value > *limit || math.IsNaN(*limit)) {
			faults = append(faults, fmt.Sprintf("%s %.4g is over %g", name, value, *limit))
		}
	}
	over("RMSE", m.RMSE, l.RMSE)
	over("relative MSE", m.RelativeMSE, l.RelativeMSE)
	if l.PSNR != nil && (m.PSNR < *l.PSNR || math.IsNaN(*l.PSNR)) {
		faults = append(faults, fmt.Sprintf("PSNR %.4g dB is under %g", m.PSNR, *l.PSNR))
	}
	over("the largest error", m.MaxError, l.MaxError)
	over("FLIP", m.FLIP, l.FLIP)
	return faults
}
