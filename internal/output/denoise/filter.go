package denoise

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

const (
	darkest   = 0.05  // the brightness that darker pixels count as, when an error is judged
	brightest = 1e7   // bounds the values, so that sums and products of their squares stay finite
	tiny      = 1e-20 // keeps a divisor from zero
)

// signal is three channels to denoise.
type signal struct {
	value    func(i int) vec.Vec3
	variance func(i int) vec.Vec3 // of the mean, as if the samples were independent
	errors   func(i int) vec.Vec3 // as in the AOV "error"; nil if they are not known
	matte    bool                 // whether it is a transmittance, and not a radiance
}

// filter denoises the signals of one image, one after another.
type filter struct {
	grid
	pixels      []pixel
	guideErrors planes // nil if they are not known
	matte       bool   // see [signal]

	// Working memory, which each step uses in its own way.
	scratch   []vec.Vec4 // for each pixel
	leverages []float32  // likewise
	cells     []vec.Vec4 // for a [pool] whose cells have a side of 2 or more
}

// pixel is what the filter knows of one pixel. Radiance is in units of the image's typical brightness.
type pixel struct {
	guide
	noisy    vec.Vec3
	estimate vec.Vec3 // the best so far
	noise
	// leverage is the weight that the pixel's own noisy value has in the estimate, and so about the share
	// of the variance that is left.
	leverage lumaChroma
}

// lumaChroma is a quantity that is kept apart for brightness and for colour. Spectral sampling adds noise
// mostly to the colour, and detail is mostly in the brightness.
type lumaChroma struct{ luma, chroma float32 }

// split returns the mean of the channels, and what each has beyond it.
func split(v vec.Vec3) (luma float32, chroma vec.Vec3) {
	luma = mean(v)
	return luma, v.Sub(vec.Splat3(luma))
}

func mean(v vec.Vec3) float32 { return (v.X + v.Y + v.Z) * (1.0 / 3) }

func clamp(v vec.Vec3, limit float32) vec.Vec3 {
	if v.Dot(v) <= limit*limit { // nearly always, and far cheaper than Go's min and max
		return v
	}
	return v.Min(vec.Splat3(limit)).Max(vec.Splat3(-limit))
}

// level returns the squared brightness that the error of a value is judged against.
func level(v vec.Vec3) float32 { return v.Dot(v)*(1.0/3) + darkest*darkest }

// product returns the two parts of the mean product of the channels.
func product(a, b vec.Vec3) lumaChroma {
	lumaA, chromaA := split(a)
	lumaB, chromaB := split(b)
	return lumaChroma{lumaA * lumaB, chromaA.Dot(chromaB) * (1.0 / 3)}
}

// scale is one size of the regression's windows. All its lengths are in pixels.
type scale struct {
	radius, stride int // of a window, and between two
	cell, cells    int // the error is estimated over a radius of so many cells with this side
}

// scales go from fine to coarse. Windows overlap about equally at each, so each takes about the same time.
var scales = [...]scale{
	{radius: 2, stride: 2, cell: 2, cells: 2},
	{radius: 5, stride: 4, cell: 2, cells: 2},
	{radius: 11, stride: 8, cell: 3, cells: 3},
	{radius: 24, stride: 18, cell: 6, cells: 3},
}

func newFilter(g grid, img *Image) *filter {
	n := g.width * g.height
	f := &filter{grid: g, pixels: make([]pixel, n), scratch: make([]vec.Vec4, n), leverages: make([]float32, n)}
	f.cells = make([]vec.Vec4, ceilDiv(g.width, 2)*ceilDiv(g.height, 2))
	f.loadGuides(img)
	return f
}

// run denoises a signal, and calls store for each pixel that changes.
func (f *filter) run(s *signal, store func(i int, v vec.Vec3)) {
	f.matte = s.matte
	unit := f.typicalBrightness(s)
	scaled := func(i int) vec.Vec3 { return clamp(s.value(i).Scale(1/unit), brightest) }
	f.eachPixel(func(_, _, i int) { f.pixels[i].noisy = scaled(i) })
	f.loadNoise(s, unit)
	f.spreadFireflies()
	f.estimateNoise()
	f.eachPixel(func(_, _, i int) {
		p := &f.pixels[i]
		p.estimate, p.leverage = p.noisy, lumaChroma{1, 1}
	})
	for _, s := range scales {
		f.regress(s)
		f.blend(s)
	}
	f.eachPixel(func(_, _, i int) {
		p := &f.pixels[i]
		if before := scaled(i); p.estimate == before || before.Abs().Greatest() == brightest {
			return
		}
		// A channel may be negative outside the gamut, but the regression must not make it so.
		store(i, p.estimate.Max(p.noisy.Min(vec.Vec3{})).Scale(unit))
	})
}

// typicalBrightness makes the filter independent of the exposure. It is a power mean that a few lamps do not sway.
func (f *filter) typicalBrightness(s *signal) float32 {
	if s.matte {
		return 1
	}
	var roots, count float64
	for i := range f.pixels {
		if v := mean(s.value(i).Abs()); v > 0 && f32.IsFinite(v) && !f.pixels[i].isBackground() {
			roots, count = roots+math.Sqrt(float64(v)), count+1
		}
	}
	if count == 0 {
		return 1
	}
	return max(f32.Sqr(float32(roots/count)), 1e-15)
}
