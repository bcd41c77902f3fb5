package film

import (
	"fmt"
	"math"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

const filterSteps = 512

// Filter is a separable reconstruction filter, applied by drawing each sample's offset in proportion
// to it (Ernst et al., "Filter Importance Sampling", 2006). Every sample has weight 1 in one pixel.
type Filter struct {
	offsets [filterSteps + 1]float32 // the inverse of the cumulative distribution, in pixels
}

// Sample returns an offset from the pixel's centre.
func (f *Filter) Sample(u vec.Vec2) vec.Vec2 { return vec.V2(f.offset(u.X), f.offset(u.Y)) }

func (f *Filter) offset(u float32) float32 {
	place := u * filterSteps
	i := uint32(place)
	return f32.Lerp(f.offsets[i], f.offsets[i+1], place-float32(i))
}

// Scale makes the filter wider or narrower.
func (f *Filter) Scale(factor float32) {
	for i := range f.offsets {
		f.offsets[i] *= factor
	}
}

// NewFilter returns the filter of the given name.
func NewFilter(name string) (Filter, error) {
	switch name {
	case "box":
		return tabulate(0.5, func(float64) float64 { return 1 }), nil
	case "tent":
		return tabulate(1, func(x float64) float64 { return 1 - math.Abs(x) }), nil
	case "gaussian": // σ is half a pixel, and the curve is lowered to reach zero at its edge
		return tabulate(1.5, func(x float64) float64 { return math.Exp(-2*x*x) - math.Exp(-4.5) }), nil
	case "blackman-harris":
		return tabulate(1.5, func(x float64) float64 {
			angle := math.Pi * x / 1.5
			return 0.35875 + 0.48829*math.Cos(angle) + 0.14128*math.Cos(2*angle) + 0.01168*math.Cos(3*angle)
		}), nil
	}
	return Filter{}, fmt.Errorf("unknown filter %q: use gaussian, box, tent or blackman-harris", name)
}

func tabulate(radius float64, weight func(x float64) float64) Filter {
	const slices = 4096
	width := 2 * radius / slices
	var cdf [slices + 1]float64
	for i := range slices {
		cdf[i+1] = cdf[i] + weight((float64(i)+0.5)*width-radius)
	}
	var f Filter
	i := 0
	for step := range f.offsets {
		goal := cdf[slices] * float64(step) / filterSteps
		for cdf[i+1] < goal {
			i++
		}
		f.offsets[step] = float32((float64(i)+(goal-cdf[i])/(cdf[i+1]-cdf[i]))*width - radius)
	}
	return f
}
