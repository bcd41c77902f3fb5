package compare

import (
	"cmp"
	"math"
)

// pair is two images of one size under a statistical test.
type pair struct {
	reference, test *Image
	learned         bool         // whether either has learned
	handicaps       [3][]float32 // for each colour and pixel, or nil; see [pair.findHandicaps]
}

const (
	usualSamples  = 64 // assumed if neither file has a count: the default of a render
	fewestSamples = 16 // that adaptive sampling gives a pixel
)

func (p pair) adaptive() bool { return p.reference.adaptive || p.test.adaptive }

// alike reports whether the images are known to have the same number of samples.
func (p pair) alike() bool {
	return p.reference.samples == p.test.samples && p.test.samples > 0 && !p.adaptive()
}

// estimates returns what each image says about channel c of pixel i.
func (p pair) estimates(c, i int) (a, b estimate) {
	a, b = p.reference.estimate(c, i, p.test), p.test.estimate(c, i, p.reference)
	switch {
	case c == alpha:
	case !p.reference.hasVariance():
		a.variance = p.reference.guessVariance(c, i, a, b)
	case !p.test.hasVariance():
		b.variance = p.test.guessVariance(c, i, b, a)
	case p.handicaps[c] != nil && a.samples > b.samples:
		a.handicap = float64(p.handicaps[c][i])
	case p.handicaps[c] != nil:
		b.handicap = float64(p.handicaps[c][i])
	}
	return a, b
}

func (img *Image) estimate(c, i int, other *Image) estimate {
	e := estimate{mean: float64(img.mean[c][i]), samples: float64(cmp.Or(img.samples, other.samples, usualSamples))}
	if e.fewest = e.samples; img.adaptive {
		e.fewest = min(e.samples, fewestSamples)
	}
	switch {
	case c == alpha && e.samples == 1:
		e.variance = e.mean * e.mean
	case c == alpha: // its samples are 0 or 1, so the mean gives the variance
		e.variance = max(e.mean*(1-e.mean), 0) / (e.fewest - 1)
	case img.hasVariance():
		e.variance = float64(min(max(img.variance[c][i], 0), math.MaxFloat32))
	}
	return e
}

// guessVariance stands in for a variance that the file lacks. Its samples vary at least as the other
// render's do, and the whole difference may be noise as far as the 5×5 pixels around are as rough.
func (img *Image) guessVariance(c, i int, own, other estimate) float64 {
	x, y := i%img.Width, i/img.Width
	var roughness, neighbours float64
	for v := max(y-2, 0); v <= min(y+2, img.Height-1); v++ {
		for u := max(x-2, 0); u <= min(x+2, img.Width-1); u++ {
			step := own.mean - float64(img.mean[c][v*img.Width+u])
			roughness, neighbours = roughness+step*step, neighbours+1
		}
	}
	d := own.mean - other.mean
	return max(other.variance*other.samples/own.samples, min(d*d, roughness/neighbours))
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
	if v.learned {
		e.allowForLearning(a, b)
	}
	if v.levelled {
		return e.levelled(a, b)
	}
	return e
}
