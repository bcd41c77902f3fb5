package tonemap

import (
	"image"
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

// Extreme returns "black" or "white" if nearly all that can be seen of a picture is so, and otherwise "".
// A black background does not excuse a subject that is blown out.
func Extreme(picture *image.NRGBA) string {
	var seen, black, white int
	for i := 0; i < len(picture.Pix); i += 4 {
		p := picture.Pix[i : i+4]
		if p[3] < 128 {
			continue
		}
		seen++
		if peak := max(p[0], p[1], p[2]); peak <= 8 {
			black++
		} else if peak >= 250 && min(p[0], p[1], p[2]) >= 128 {
			white++
		}
	}
	switch {
	case seen > 0 && black*100 >= seen*99:
		return "black"
	case white > 0 && white*10 >= (seen-black)*9:
		return "white"
	}
	return ""
}
