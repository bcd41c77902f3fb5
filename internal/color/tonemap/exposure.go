package tonemap

import (
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// Meter returns the exposure, in stops, that suits premultiplied RGBA. It brings the log-average
// luminance to middle grey, leaving out what is black or transparent, the darkest fifth of the rest,
// and the brightest fiftieth, which is mostly lamps. It then backs off if a tenth would be white.
func Meter(rgba []float32) float64 {
	var stops []float64
	for i := 0; i < len(rgba); i += 4 {
		if y := vec.V3(rgba[i], rgba[i+1], rgba[i+2]).Luminance(); y > 0 && rgba[i+3] >= 0.5 {
			stops = append(stops, math.Log2(float64(y/rgba[i+3])))
		}
	}
	if len(stops) == 0 {
		return 0
	}
	slices.Sort(stops)
	middle := stops[len(stops)/5 : len(stops)-len(stops)/50]
	var sum float64
	for _, stop := range middle {
		sum += stop
	}
	return min(math.Log2(0.18)-sum/float64(len(middle)), -stops[len(stops)*9/10])
}
