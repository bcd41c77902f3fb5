package compare

import (
	"cmp"
	"math"
)

// estimate is what a render says about one channel of one pixel.
type estimate struct {
	mean     float64
	variance float64 // of the mean
	samples  float64
}

// evidence is the difference between two renders over some pixels, beside what chance would explain.
// Pixels are independent, so the evidence of a region is the sum of its pixels'.
type evidence struct {
	difference float64 // test - reference
	slack      float64 // how much of it means nothing, however sure it is
	level      float64 // the reference's own value

	// Three estimates of the variance of the difference.
	separate float64 // from each render's own variance, as in Welch's test
	pooled   float64 // if the samples of both came from one source, and were dealt out at random
	squares  float64 // from the differences themselves
}

// weigh returns the evidence of one pixel.
func weigh(a, b estimate, rounding float64) evidence {
	d, n := b.mean-a.mean, a.samples+b.samples
	within := a.samples*(a.samples-1)*a.variance + b.samples*(b.samples-1)*b.variance
	between := d * d * a.samples * b.samples / n
	return evidence{
		difference: d, slack: rounding, level: math.Abs(a.mean),
		separate: a.variance + b.variance,
		pooled:   (within + between) / (n - 1) * (1/a.samples + 1/b.samples),
		squares:  d * d,
	}
}

// levelled scales a pixel's evidence to a noise of 1, so that a firefly or the edge of a lamp cannot
// drown its neighbours. The scale is the pooled one, which does not depend on which render drew a bright
// sample. Independent samples would therefore keep a mean difference of zero, but stratified ones need
// some slack if the counts differ. It is most needed where the longer render always finds a bright
// path exactly once: 0.07 for counts of 1:16, and 0.11 for 1:4 and 1:2.
func (e evidence) levelled(a, b estimate) evidence {
	ratio := min(a.samples, b.samples) / max(a.samples, b.samples)
	w := 1 / math.Sqrt(e.pooled+e.slack*e.slack)
	return evidence{
		difference: w * e.difference, level: w * e.level,
		slack:    w * (e.slack + 0.33*(1-ratio)*math.Sqrt(ratio*e.pooled)),
		separate: w * w * e.separate, pooled: w * w * e.pooled, squares: w * w * e.squares,
	}
}

func (e *evidence) add(f *evidence) {
	e.difference += f.difference
	e.slack += f.slack
	e.level += f.level
	e.separate += f.separate
	e.pooled += f.pooled
	e.squares += f.squares
}

// variance returns that of the difference. Either of the first two estimates alone is too low where
// light comes by rare paths: the separate one if the shorter render happens to lack them, and the pooled
// one if it happens to have them.
//
// If the renders are alike, each pixel's difference is as likely to have either sign, and the squares
// bound the sum whatever the noise is (Efron 1969). That is much sharper if they share a seed.
func (e *evidence) variance(alike bool) float64 {
	v := max(e.separate, e.pooled)
	if alike {
		return min(v, e.squares)
	}
	return v
}

// score returns the difference beyond the slack, in standard deviations.
func (e *evidence) score(alike bool) float64 {
	excess := math.Abs(e.difference) - e.slack
	if excess <= 0 {
		return 0
	}
	return excess / math.Sqrt(e.variance(alike))
}

// pair is two images of one size under a statistical test.
type pair struct{ reference, test *Image }

// usualSamples is the count that is assumed if neither file has one: the default of a render.
const usualSamples = 64

// alike reports whether the images are known to have the same number of samples.
func (p pair) alike() bool { return p.reference.samples == p.test.samples && p.test.samples > 0 }

// estimates returns what each image says about channel c of pixel i.
func (p pair) estimates(c, i int) (a, b estimate) {
	a, b = p.reference.estimate(c, i, p.test), p.test.estimate(c, i, p.reference)
	switch {
	case c == alpha:
	case !p.reference.hasVariance():
		a.variance = p.reference.guessVariance(c, i, a, b)
	case !p.test.hasVariance():
		b.variance = p.test.guessVariance(c, i, b, a)
	}
	return a, b
}

func (img *Image) estimate(c, i int, other *Image) estimate {
	e := estimate{mean: float64(img.mean[c][i]), samples: float64(cmp.Or(img.samples, other.samples, usualSamples))}
	switch {
	case c == alpha: // its samples are 0 or 1, so the mean gives the variance
		e.variance = max(e.mean*(1-e.mean), 0) / max(e.samples-1, 1)
	case img.hasVariance():
		e.variance = float64(min(max(img.variance[c][i], 0), math.MaxFloat32))
	}
	return e
}

// guessVariance stands in for a variance that the file lacks. Its samples vary at least as the other
// render's do. What lifts the pixel above both that render and its own neighbours may be a single path.
func (img *Image) guessVariance(c, i int, own, other estimate) float64 {
	x, y := i%img.Width, i/img.Width
	darkest := math.Abs(own.mean)
	for v := max(y-1, 0); v <= min(y+1, img.Height-1); v++ {
		for u := max(x-1, 0); u <= min(x+1, img.Width-1); u++ {
			darkest = min(darkest, math.Abs(float64(img.mean[c][v*img.Width+u])))
		}
	}
	spike := min(math.Abs(own.mean-other.mean), math.Abs(own.mean)-darkest)
	return max(other.variance*other.samples/own.samples, spike*spike)
}

// view is one way to look at a pair: a channel, with its pixels levelled or as they are.
type view struct {
	pair
	channel  int
	levelled bool
}

func (v view) at(i int) evidence {
	a, b := v.estimates(v.channel, i)
	slack := relativeRounding
	if v.channel != alpha {
		slack = rounding(v.reference, v.test, i)
	}
	e := weigh(a, b, slack)
	if v.levelled {
		return e.levelled(a, b)
	}
	return e
}
