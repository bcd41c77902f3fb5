package denoise

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

const (
	noiseRadius = 3  // of the neighbourhood
	noiseReach  = 17 // the squared distance at which a pixel of it has no weight

	wideCell, wideCells = 4, 4 // a wide area has a radius of so many cells with this side
	wideMargin          = 1.35 // adaptive sampling stops the pixels whose noise happens to look small, by about this factor
	mostRaise           = 2    // a share that is further below that of the wide area is not so by chance

	// Without an error layer, the error's variance is taken to be this share of that of independent samples, and
	// the chroma's to be this share of the luma's.
	assumedShare  = 0.75
	assumedChroma = 0.1

	// A neighbour is surely brighter if its value less so many standard errors is still so many times as bright.
	sureSigmas = 1.7
	highlight  = 14 // the brightness from which two adjacent pixels vouch for each other
	sureRatio  = 1.5

	// A pixel counts as having a rare sample from this share of its neighbourhood's variance, and fully from 1/rareSlope more.
	rareFrom  = 0.2
	rareSlope = 5

	edgeDiscount = 0.01 // a pixel's variance is halved when it is this share of the squared gradient
	smoothShare  = 0.03 // the measured share at which half of it is real; see stratified
)

// noise is how uncertain a pixel's noisy value is.
type noise struct {
	variance lumaChroma // from its own samples: unbiased, but noisy itself
	typical  float32    // the variance of a channel, from the pixels around too
}

// isExact reports whether the pixel has no noise, and must stay as it is.
func (n *noise) isExact() bool { return n.typical == 0 }

// loadNoise gives each pixel the variance of independent samples, as typical, and the share of that which its
// error layer shows, as variance. [filter.estimateNoise] turns them into what their names say.
func (f *filter) loadNoise(s *signal, unit float32) {
	const (
		rounding     = 1e-12 // a smaller variance is float32's
		largestError = 8     // in standard deviations; more comes only from a damaged file
	)
	f.eachPixel(func(_, _, i int) {
		p, variance := &f.pixels[i], min(mean(s.variance(i))/unit/unit, brightest*brightest)
		p.noise = noise{}
		if variance < rounding {
			return
		}
		p.noise = noise{lumaChroma{assumedShare, assumedShare * assumedChroma}, variance}
		if s.errors != nil {
			e := clamp(s.errors(i).Scale(1/(unit*f32.Sqrt(variance))), largestError)
			p.variance = product(e, e)
		}
		if p.variance.chroma < rounding { // as when the error is that of alpha, which has no colour
			p.variance.chroma = p.variance.luma * assumedChroma
		}
	})
}

// estimateNoise combines each pixel's two measures of noise with those of the pixels around it. The variance of
// its samples is precise, but too large by whatever stratification gains. Its error is about right, but is one
// random number. The ratio of the two changes slowly over the image, and so can be averaged.
func (f *filter) estimateNoise() {
	f.eachPixel(func(x, y, i int) {
		p := &f.pixels[i]
		sigma := f32.Sqrt(p.typical)
		f.scratch[i] = vec.V4(sigma, f.leastBrightness(x, y, sigma), p.variance.luma, p.variance.chroma)
		if p.isBackground() {
			f.scratch[i].X = -sigma
		}
	})
	wide := newPool(f.grid, f.cells, wideCell, wideCells, func(i int) vec.Vec4 {
		if p := f.scratch[i]; p.X != 0 {
			return vec.V4(p.Z, p.W, 0, 1)
		}
		return vec.Vec4{}
	})
	f.eachPixel(func(x, y, i int) {
		p := &f.pixels[i]
		own := p.typical
		if f.matte && own == 0 && !p.isBackground() && !f.amidDarkGlass(x, y) { // an opaque surface
			return
		}
		variance, share := f.neighbourhood(x, y)
		share = stratified(steadied(share, wide.at(x, y)))
		p.typical = variance * (share.luma + share.chroma)
		if own > 0 {
			// Much of an edge's variance is that of its coverage, which is stratified best of all.
			own *= own / (own + edgeDiscount*f.squaredGradient(x, y))
		}
		p.variance = lumaChroma{own * share.luma, own * share.chroma}
	})
}

// amidDarkGlass reports whether faint, noisy transmittance lies all around a pixel. Its own samples may then just
// have failed to get through.
func (f *filter) amidDarkGlass(x, y int) bool {
	const faint, fewest = 0.1, 6
	var quadrants uint32
	count, r := 0, f.around(x, y, noiseRadius)
	for row := r.top; row < r.bottom; row++ {
		for column := r.left; column < r.right; column++ {
			if i := row*f.width + column; f.scratch[i].X > 0 && mean(f.pixels[i].noisy) < faint {
				count++
				quadrants |= 1 << (f32.Bits(float32(column-x))>>31 | f32.Bits(float32(row-y))>>31<<1)
			}
		}
	}
	return count >= fewest && quadrants == 0b1111
}

// leastBrightness returns a lower bound of a pixel's true brightness. One or two samples of a highlight say little,
// but they are no accident if the next pixel has as much.
func (f *filter) leastBrightness(x, y int, sigma float32) float32 {
	own := mean(f.pixels[y*f.width+x].noisy)
	least := own - sureSigmas*sigma
	if own < highlight {
		return least
	}
	r := f.around(x, y, 1)
	for row := r.top; row < r.bottom; row++ {
		for column := r.left; column < r.right; column++ {
			if row != y || column != x {
				least = max(least, min(own, mean(f.pixels[row*f.width+column].noisy))-highlight)
			}
		}
	}
	return least
}

// steadied raises a share of the variance towards its mean over a wide area, given as sums of luma, chroma and, in W,
// pixels. A neighbourhood has only some tens of random numbers. Where they happen to be small, its noise would be kept
// as detail, and show as a blotch.
func steadied(share lumaChroma, wide vec.Vec4) lumaChroma {
	raise := func(own, sum float32) float32 { return max(own, min(wideMargin*sum/(wide.W+tiny), mostRaise*own)) }
	return lumaChroma{raise(share.luma, wide.X), raise(share.chroma, wide.Y)}
}

// stratified corrects a share of the variance. It was measured between two halves of the samples, and the better
// each of those is stratified, the more they gain by being put together.
func stratified(share lumaChroma) lumaChroma {
	factor := (share.luma + share.chroma) / (share.luma + share.chroma + smoothShare)
	return lumaChroma{share.luma * factor, share.chroma * factor}
}

// neighbourhood returns the mean variance around (x, y), and the mean share of it that is error. It keeps apart
// the background and the surfaces, so that an untouched background beside a noisy outline stays exact.
func (f *filter) neighbourhood(x, y int) (variance float32, share lumaChroma) {
	own := f.scratch[y*f.width+x]
	side := f32.Sign(own.X)
	sigma := side * own.X
	limit := sureRatio*f32.Abs(mean(f.pixels[y*f.width+x].noisy)) + sigma
	var count, weights float32
	r := f.around(x, y, noiseRadius)
	for row := r.top; row < r.bottom; row++ {
		for k, other := range f.scratch[row*f.width+r.left : row*f.width+r.right] {
			dx, dy := r.left+k-x, row-y
			near := float32(noiseReach - dx*dx - dy*dy)
			if near <= 0 || f32.Bits(other.X)>>31 != f32.Bits(side)>>31 {
				continue
			}
			squared := other.X * other.X
			if other.Y <= limit { // a pixel that is surely brighter, such as a lamp's edge, says nothing of this one
				variance, count = variance+near*squared, count+near
			}
			if squared > 0 { // pixels with about as much variance have it from the same causes
				weight := f32.Sqr(own.X*other.X/(sigma*sigma+squared)) + 1e-9
				share, weights = lumaChroma{share.luma + weight*other.Z, share.chroma + weight*other.W}, weights+weight
			}
		}
	}
	if weights == 0 {
		return 0, lumaChroma{}
	}
	// A pixel that has much of all this variance has it from a rare sample, which stratification did not tame.
	least := f32.Saturate(rareSlope * (noiseReach*sigma*sigma/(variance+tiny) - rareFrom))
	return variance / count, lumaChroma{max(share.luma/weights, least), share.chroma / weights}
}

func (f *filter) squaredGradient(x, y int) float32 {
	r := f.around(x, y, 1)
	across := f.pixels[y*f.width+r.right-1].noisy.Sub(f.pixels[y*f.width+r.left].noisy)
	down := f.pixels[(r.bottom-1)*f.width+x].noisy.Sub(f.pixels[r.top*f.width+x].noisy)
	return f32.Sqr(mean(across)) + f32.Sqr(mean(down))
}
