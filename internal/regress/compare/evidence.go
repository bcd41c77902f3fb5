package compare

import "math"

// estimate is what a render says about one channel of one pixel.
type estimate struct {
	mean     float64
	variance float64 // of the mean
	samples  float64
	fewest   float64 // less than samples if the pixel may have stopped early
	handicap float64 // if over 1, the factor on its variance when that is pooled
}

// bias allows for a pixel that stops once it looks calm, which favours those that have missed bright paths.
func (e estimate) bias() float64 {
	if e.fewest == e.samples {
		return 0
	}
	return math.Sqrt(e.variance) / 2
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

// fewSamples is the count below which a pixel's mean is too far from normal for its variance to bound it. All its
// samples can miss what most paths find, as at the edge of a shadow, and it then shows a large error and no variance.
const fewSamples = 4

// weigh returns the evidence of one pixel. With few samples, its whole difference may be noise: a window of n pixels
// then scores at most √n, as in a sign test.
func weigh(a, b estimate, rounding float64) evidence {
	d, n := b.mean-a.mean, a.samples+b.samples
	within := a.samples*(a.samples-1)*a.variance*max(a.handicap, 1) + b.samples*(b.samples-1)*b.variance*max(b.handicap, 1)
	between := d * d * a.samples * b.samples / n
	separate := a.variance + b.variance
	if min(a.samples, b.samples) < fewSamples {
		separate = max(separate, d*d)
	}
	return evidence{
		difference: d, slack: rounding + a.bias() + b.bias(), level: math.Abs(a.mean),
		separate: separate,
		pooled:   (within + between) / (n - 1) * (1/a.fewest + 1/b.fewest),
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
