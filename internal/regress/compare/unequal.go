package compare

import "slices"

// The pooled variance takes the longer render's samples to show what the shorter one's may do. That fails if they
// were drawn in a better way, as when only the longer render is long enough to learn. Its variance is then scaled
// up to that of the shorter one's samples nearby.

const (
	// unequalRatio is the ratio of the samples' variances, over most of the image, from which they count as unequal.
	unequalRatio = 1.3
	ratioRadius  = 2
)

// findHandicaps sets the factors on the longer render's variance, if its samples are clearly the quieter.
func (p *pair) findHandicaps() {
	short, long := p.test, p.reference
	if short.samples > long.samples {
		short, long = long, short
	}
	if !short.hasVariance() || !long.hasVariance() || short.samples < fewSamples || short.samples == long.samples || p.adaptive() {
		return
	}
	for c := range p.handicaps {
		ratios := varianceRatios(short, long, c)
		known := slices.DeleteFunc(slices.Clone(ratios), func(r float32) bool { return r == 0 })
		if len(known) == 0 {
			continue
		}
		slices.Sort(known)
		if median := known[len(known)/2]; median > unequalRatio {
			for i := range ratios {
				ratios[i] = max(ratios[i], median)
			}
			p.handicaps[c] = ratios
		}
	}
}

// varianceRatios returns the variance of one image's samples over the other's, around each pixel. The pixel itself
// is left out, so that its own luck does not count. A ratio is 0 where it is not known.
func varianceRatios(a, b *Image, c int) []float32 {
	const largest = 1000
	ratios := make([]float32, a.Width*a.Height)
	for i := range ratios {
		x, y := i%a.Width, i/a.Width
		var sumA, sumB float64
		for v := max(y-ratioRadius, 0); v <= min(y+ratioRadius, a.Height-1); v++ {
			for u := max(x-ratioRadius, 0); u <= min(x+ratioRadius, a.Width-1); u++ {
				if k := v*a.Width + u; k != i {
					sumA, sumB = sumA+float64(a.variance[c][k]), sumB+float64(b.variance[c][k])
				}
			}
		}
		if ratio := sumA * float64(a.samples) / (sumB * float64(b.samples)); sumB > 0 && ratio > 0 {
			ratios[i] = float32(min(ratio, largest))
		}
	}
	return ratios
}

func (img *Image) learned() bool { return img.Settings["metatron/learned"] == "true" }

// mostMissedScore is the most standard deviations that a pixel counts for by being darker in a render that may have
// learned less of it.
const mostMissedScore = 3

// allowForLearning widens the variance of a pixel that is darker in the render with no more samples. What is learned
// differs from pixel to pixel and from seed to seed, so one render may find in every sample a caustic that the other
// misses in all of them.
func (e *evidence) allowForLearning(a, b estimate) {
	if a.mean < b.mean && a.samples <= b.samples || b.mean < a.mean && b.samples <= a.samples {
		e.separate = max(e.separate, e.squares/(mostMissedScore*mostMissedScore))
	}
}
