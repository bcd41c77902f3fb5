package learn

import (
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/guide"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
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

// darkShare is the share of the image's typical brightness below which a pixel's noise counts no more for being darker.
const darkShare = 1

// stratifiedShare weighs two estimates of a pixel's variance. The difference of the two halves allows for the strata,
// but is one random number. The spread of the paths overstates the variance a little, and is far steadier.
const stratifiedShare = 0.25

func measure(pilot *path.Job, halves [2]film.Film) *pilotImage {
	count := int(pilot.Width * pilot.Height)
	m := &pilotImage{width: int(pilot.Width), height: int(pilot.Height), level: make([]float64, count), variance: make([]float64, count), cost: make([]float64, count)}
	var shares, noisy float64
	for i := range count {
		a, b := halves[0].Pixels.At(uint32(i)), halves[1].Pixels.At(uint32(i))
		difference := a.Mean.XYZ().Sub(b.Mean.XYZ())
		m.level[i] = max(float64(a.Mean.XYZ().Add(b.Mean.XYZ()).Dot(vec.Splat3(1.0/6))), 0)
		stratified := float64(difference.Dot(difference)) / 3 * pilotSamples / 2
		independent := float64(a.Spread.XYZ().Add(b.Spread.XYZ()).Dot(vec.Splat3(1.0/3))) / (2 * (pilotSamples - 1))
		m.variance[i] = min(stratifiedShare*stratified+(1-stratifiedShare)*independent, math.MaxFloat32)
		m.cost[i] = float64(a.Rays+b.Rays) / (2 * pilotSamples)
		// For independent normal samples, the mean of this share is 1 over their degrees of freedom.
		const freedom = 2*pilotSamples - 1
		if total := stratified + (freedom-1)*independent; total > 0 && total < math.MaxFloat32 {
			shares, noisy = shares+freedom*stratified/total, noisy+1
		}
	}
	m.strataGain = min((shares+1)/(noisy+1), 1)
	m.level = m.blur(m.level)

	floor := 1e-15
	if lit := sortedNonZero(m.level); len(lit) > 0 {
		floor = max(darkShare*lit[len(lit)*3/4], floor)
	}
	for i, level := range m.level {
		m.level[i] = math.Hypot(level, floor)
		m.variance[i] /= m.level[i] * m.level[i] // so that a bright pixel does not spread its noise to dark ones
	}
	if m.fireflies = ruledByFireflies(m.variance); m.fireflies {
		clampFireflies(m.variance)
	}
	m.variance, m.cost = m.blur(m.blur(m.variance)), m.blur(m.cost)
	return m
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

// mostSplits bounds the splitting of a sample.
const mostSplits = 4

// typicalPaths is how many paths a pixel of typical noise would take, before that is rounded to a power of 2.
const typicalPaths = 2

// plan fills in the blocks of the job's image. Variance times cost is least if each pixel takes paths in
// proportion to its noise over the root of its cost.
func (m *pilotImage) plan(job *path.Job, split bool, field *guide.Field) {
	var noise, cost float64
	for i := range m.variance {
		noise, cost = noise+math.Sqrt(m.variance[i]*m.cost[i]), cost+m.cost[i]
	}
	typical := max(noise/cost, 1e-6)

	// The image's many samples gain more from their strata than the pilot's few, and roulette must not undo that. This
	// share of the noise gave the least variance times time, on smooth scenes and on rough ones.
	stratified := min(1.2*m.strataGain, 1)

	side := max(job.Width/uint32(m.width), 1)
	across, down := (job.Width+side-1)/side, (job.Height+side-1)/side
	blocks := make([]guide.Block, across*down)
	for i := range blocks {
		x, y := (uint32(i)%across*side+side/2)*uint32(m.width)/job.Width, (uint32(i)/across*side+side/2)*uint32(m.height)/job.Height
		at := min(int(y), m.height-1)*m.width + min(int(x), m.width-1)
		splits := 0.0
		if split && !m.fireflies {
			ideal := math.Sqrt(m.variance[at]/m.cost[at]) / typical * typicalPaths
			splits = min(max(math.Round(math.Log2(ideal)), 0), mostSplits)
		}
		// A block that seems to have no noise may just have been lucky.
		relative := max(math.Sqrt(m.variance[at]), 0.5*typical*math.Sqrt(m.cost[at]))
		blocks[i] = guide.Block{Splits: uint32(splits), Noise: float32(relative * m.level[at] * stratified)}
	}
	field.Blocks, field.BlockSide, field.BlocksAcross = res.NewBuf(res.NewPool(), blocks), side, across
}
