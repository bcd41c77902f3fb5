package denoise

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// blend moves each estimate towards the prediction in f.sums, by the amount that gives the least error nearby.
func (f *filter) blend(s scale) {
	local := newPool(f.grid, f.scratch, s.cell, s.cells, func(i int) vec.Vec4 {
		p, candidate := &f.pixels[i], &f.sums[i]
		if p.isExact() {
			return vec.Vec4{}
		}
		change := candidate.value.Sub(p.estimate)
		cost, fit := product(change, change), product(p.noisy.Sub(p.estimate), change)
		luma := fitK*fit.luma + sureK*p.variance.luma*(p.leverage.luma-candidate.leverage)
		chroma := fitK*fit.chroma + sureC*p.variance.chroma*(p.leverage.chroma-candidate.leverage)
		weight := 1 / (brightK*(f32.Abs(mean(p.estimate))+darkest) + p.typical*typicalK + 1e-12)
		return vec.V4(luma, cost.luma, chroma, cost.chroma).Scale(weight)
	})
	f.eachPixel(func(x, y, i int) {
		p, candidate, sums := &f.pixels[i], &f.sums[i], local.at(x, y)
		if p.isExact() {
			return
		}
		t := lumaChroma{f32.Saturate(sums.X / (sums.Y + 1e-20)), f32.Saturate(sums.Z / (sums.W + 1e-20))}
		luma, chroma := split(candidate.value.Sub(p.estimate))
		limit := f32.Sqrt(guardK * p.typical * p.leverage.luma / (luma*luma + 1e-20))
		t.luma = min(t.luma, limit)
		t.chroma = min(max(t.chroma, t.luma*chromaFollow), max(limit, 0))
		p.estimate = p.estimate.Add(vec.Splat3(luma * t.luma)).Add(chroma.Scale(t.chroma))
		p.leverage.luma = f32.Lerp(p.leverage.luma, candidate.leverage, t.luma)
		p.leverage.chroma = f32.Lerp(p.leverage.chroma, candidate.leverage, t.chroma)
	})
}
