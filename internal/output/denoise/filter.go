package denoise

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// signal is three channels to denoise.
type signal struct {
	value    func(i int) vec.Vec3
	variance planes // of the mean, as if the samples were independent
	errors   planes // see [film.Guide.ColorError]; nil if they are not known
	matte    bool   // whether it is a transmittance, and not a radiance
}

// filter denoises the signals of one image, one after another.
type filter struct {
	grid
	pixels  []pixel
	sums    []sum      // of the windows' predictions, at the current scale
	scratch []vec.Vec4 // for one step at a time
	matte   bool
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

func newFilter(g grid, img *Image) *filter {
	n := g.width * g.height
	f := &filter{grid: g, pixels: make([]pixel, n), sums: make([]sum, n), scratch: make([]vec.Vec4, n)}
	f.loadGuides(img)
	return f
}

// run denoises a signal, and calls store for each pixel that had any noise.
func (f *filter) run(s *signal, store func(i int, v vec.Vec3)) {
	f.matte = s.matte
	unit := f.typicalBrightness(s)
	f.eachPixel(func(_, _, i int) {
		f.pixels[i].noisy = s.value(i).Scale(1 / unit).Min(vec.Splat3(brightest)).Max(vec.Splat3(-brightest))
	})
	f.estimateNoise(s, unit)
	f.eachPixel(func(_, _, i int) {
		p := &f.pixels[i]
		p.estimate, p.leverage = p.noisy, lumaChroma{1, 1}
	})
	for _, s := range scales {
		f.regress(s)
		f.blend(s)
	}
	f.eachPixel(func(_, _, i int) {
		if p := &f.pixels[i]; !p.isExact() {
			store(i, p.estimate.Max(p.noisy.Min(vec.Vec3{})).Scale(unit))
		}
	})
}

// brightest bounds the values, so that sums of their squares stay finite.
const brightest = 1e9

// typicalBrightness makes the filter independent of the exposure. It is a power mean that a few lamps do not sway.
func (f *filter) typicalBrightness(s *signal) float32 {
	var roots, count float64
	for i := range f.pixels {
		if v := mean(s.value(i).Abs()); v > 0 && f32.IsFinite(v) && !f.pixels[i].isBackground() {
			roots, count = roots+math.Sqrt(float64(v)), count+1
		}
	}
	if s.matte || count == 0 {
		return 1
	}
	return max(f32.Sqr(float32(roots/count)), 1e-15)
}
