package learn

import (
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
)

// pilotImage is what the pilot shows of each of its pixels, smoothed.
type pilotImage struct {
	width, height int
	level         []float64 // the brightness that noise is judged against
	variance      []float64 // of one path, over the level's square
	cost          []float64 // of one path, in rays
	fireflies     bool      // see [ruledByFireflies]
	strataGain    float64   // the share of the variance that is left among the pilot's few stratified samples
}

// measure finds the noise of each pixel relative to its value. It does so for each colour channel, since the noise of a
// saturated colour shows most in its dark ones.
func measure(pilot *path.Job, halves [2]film.Film) *pilotImage {
	count := int(pilot.Width * pilot.Height)
	plane := func() []float64 { return make([]float64, count) }
	m := &pilotImage{width: int(pilot.Width), height: int(pilot.Height), level: plane(), variance: plane(), cost: plane()}
	means, variances := [3][]float64{plane(), plane(), plane()}, [3][]float64{plane(), plane(), plane()}
	var shares, noisy float64
	for i := range count {
		a, b := halves[0].Pixels.At(uint32(i)), halves[1].Pixels.At(uint32(i))
		var all estimate
		for channel, e := range estimates(a, b) {
			means[channel][i], variances[channel][i] = e.mean, e.variance()
			all = estimate{all.mean + e.mean/3, all.stratified + e.stratified/3, all.independent + e.independent/3}
		}
		m.level[i], m.cost[i] = all.mean, float64(a.Rays+b.Rays)/(2*pilotSamples)
		// For independent normal samples, the mean of this share is 1 over their degrees of freedom.
		const freedom = 2*pilotSamples - 1
		if total := all.stratified + (freedom-1)*all.independent; total > 0 && total < math.MaxFloat32 {
			shares, noisy = shares+freedom*all.stratified/total, noisy+1
		}
	}
	m.strataGain = min((shares+1)/(noisy+1), 1)

	dark := darkLevel(m.blur(m.level))
	for channel := range means {
		means[channel] = m.blur(means[channel])
	}
	for i := range count {
		var weights float64
		for channel := range means {
			weight := 1 / (3 * (means[channel][i]*means[channel][i] + dark*dark))
			m.variance[i], weights = m.variance[i]+weight*variances[channel][i], weights+weight
		}
		m.level[i] = 1 / math.Sqrt(weights)
	}
	if m.fireflies = ruledByFireflies(m.variance); m.fireflies {
		clampFireflies(m.variance)
	}
	// Being relative, a bright pixel's variance does not spread to dark ones.
	m.variance, m.cost = m.blur(m.blur(m.variance)), m.blur(m.cost)
	return m
}

// estimate is what the pilot shows of one channel of a pixel. It has two estimates of the variance of a path.
type estimate struct {
	mean        float64
	stratified  float64 // from the difference of the two halves, which allows for the strata but is one random number
	independent float64 // from the spread of the paths, which overstates it a little but is far steadier
}

func estimates(a, b *film.Pixel) (rgb [3]estimate) {
	first, second, spread := xform.Widen(a.Mean.XYZ()), xform.Widen(b.Mean.XYZ()), xform.Widen(a.Spread.Add(b.Spread).XYZ())
	for channel := range rgb {
		difference := first[channel] - second[channel]
		rgb[channel] = estimate{
			mean:        max((first[channel]+second[channel])/2, 0),
			stratified:  difference * difference * pilotSamples / 2,
			independent: spread[channel] / (2 * (pilotSamples - 1)),
		}
	}
	return rgb
}

func (e estimate) variance() float64 {
	const stratifiedShare = 0.25
	return min(stratifiedShare*e.stratified+(1-stratifiedShare)*e.independent, math.MaxFloat32)
}

// darkLevel returns the value below which noise counts no more for being darker. At the default exposure that is a tenth
// of white, as in the usual relative mean squared error. An image that is far brighter or darker will be exposed to
// suit, so the value stays within two stops of its typical brightness.
func darkLevel(levels []float64) float64 {
	const atDefaultExposure, least = 0.1, 1e-15
	lit := sortedNonZero(levels)
	if len(lit) == 0 {
		return least
	}
	typical := lit[len(lit)*3/4]
	return max(min(atDefaultExposure, 4*typical), typical/4, least)
}

// ruledByFireflies reports whether a thousandth of the noisy pixels have most of the variance. Their places are then
// luck, and say nothing of where the image's own fireflies will be. Ordinary scenes have 2% to 25% of it there.
func ruledByFireflies(variances []float64) bool {
	noisy := sortedNonZero(variances)
	var most, few float64
	for i, v := range noisy {
		if i < len(noisy)-len(noisy)/1000 {
			most += v
		} else {
			few += v
		}
	}
	return few > most
}

// clampFireflies lowers the highest hundredth of the variances to the level of the rest. They would make every pixel
// seem noisy, and roulette would then end paths that matter. The variances must not all be 0.
func clampFireflies(variances []float64) {
	noisy := sortedNonZero(variances)
	highest := noisy[len(noisy)-1-len(noisy)/100]
	for i, v := range variances {
		variances[i] = min(v, highest)
	}
}

func sortedNonZero(values []float64) []float64 {
	kept := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v == 0 })
	slices.Sort(kept)
	return kept
}

// blur returns the mean of each pixel and its eight neighbours.
func (m *pilotImage) blur(plane []float64) []float64 {
	along := func(plane []float64, stride, length int) []float64 {
		blurred := make([]float64, len(plane))
		for i := range plane {
			at := i / stride % length
			first, last := max(at-1, 0), min(at+1, length-1)
			for k := first; k <= last; k++ {
				blurred[i] += plane[i+(k-at)*stride] / float64(last-first+1)
			}
		}
		return blurred
	}
	return along(along(plane, 1, m.width), m.width, m.height)
}
