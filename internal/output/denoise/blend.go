package denoise

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

const (
	// The variance is overstated by these factors, since grain looks worse than blur of the same squared error.
	lumaBoost   = 1.1
	chromaBoost = 1.5
	shadowBoost = 0.6 // added to both in a shadow on the background, which has little detail and shows any grain
	noisyBoost  = 2   // added to both where the noise is as large as the signal

	outlying         = 3    // a pixel with more than this multiple of the typical variance is smoothed more
	priorWeight      = 0.02 // of the estimate, among the windows' predictions
	brightnessSigmas = 6    // how many standard errors a pixel's brightness may be above its estimate
	largestStep      = 5    // that one scale moves an estimate, in standard errors
)

// blend moves each estimate towards the regression's prediction, by the amount that gives the least error nearby.
//
// Stein's unbiased risk estimate (SURE) of the squared error of e + t·d, for the noisy value y with variance σ², is
// least at t = (Σ (y - e)·d + σ²·Δh) / Σ d², where Δh is how much the leverage falls. So it needs no reference, and
// t goes to 0 with the noise wherever the regression misses something.
func (f *filter) blend(s scale) {
	local := newPool(f.grid, f.cells, s.cell, s.cells, func(i int) vec.Vec4 {
		p := &f.pixels[i]
		if p.isExact() {
			return vec.Vec4{}
		}
		prediction, leverage := f.prediction(i)
		change := prediction.Sub(p.estimate)
		cost, fit := product(change, change), product(p.noisy.Sub(p.estimate), change)
		// Where noise is as large as the signal, SURE is noisy too, and its errors would leave specks.
		boost := noisyBoost * p.typical / (p.typical + level(prediction))
		if f.matte && p.isBackground() {
			boost += shadowBoost
		}
		luma := fit.luma + (lumaBoost+boost)*p.variance.luma*(p.leverage.luma-leverage)
		chroma := fit.chroma + (chromaBoost+boost)*p.variance.chroma*(p.leverage.chroma-leverage)

		// An error shows more in the dark. The brightness is an upper bound, so that it does not follow the noise.
		brightness := f32.Abs(mean(p.estimate)) + brightnessSigmas*f32.Sqrt(p.typical*p.leverage.luma) + darkest
		return vec.V4(luma, cost.luma, chroma, cost.chroma).Scale(1 / (brightness * f32.Sqrt(brightness)))
	})
	f.eachPixel(func(x, y, i int) {
		p := &f.pixels[i]
		if p.isExact() || f.scratch[i].W == 0 { // it was in no window
			return
		}
		sums := local.at(x, y)
		prediction, leverage := f.prediction(i)
		luma, chroma := split(prediction.Sub(p.estimate))
		limit := min(largestStep*f32.Sqrt(p.typical*p.leverage.luma)/(f32.Abs(luma)+tiny), 1)
		// The best t/(1 - t) is the ratio of variance to squared bias, so it grows with a pixel's own variance.
		odds := 1 + f32.Clamp((p.variance.luma+p.variance.chroma)/p.typical-outlying, 0, brightest)
		amount := func(gain, cost float32) float32 {
			t := f32.Saturate(gain / (cost + tiny))
			return min(odds*t/(odds*t+1-t), limit)
		}
		t := lumaChroma{amount(sums.X, sums.Y), amount(sums.Z, sums.W)}
		p.estimate = p.estimate.Add(vec.Splat3(luma * t.luma)).Add(chroma.Scale(t.chroma))
		p.leverage.luma = f32.Lerp(p.leverage.luma, leverage, t.luma)
		p.leverage.chroma = f32.Lerp(p.leverage.chroma, leverage, t.chroma)
	})
}

// prediction returns the mean of what the windows predict for a pixel, and its leverage. A pixel that belongs to
// no window gets its estimate.
func (f *filter) prediction(i int) (vec.Vec3, float32) {
	p, sums := &f.pixels[i], f.scratch[i]
	inverse := 1 / (sums.W + priorWeight)
	return sums.XYZ().Add(p.estimate.Scale(priorWeight)).Scale(inverse), (f.leverages[i] + priorWeight*p.leverage.luma) * inverse
}
