package denoise

import (
	"iter"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

const (
	// A firefly's pixel has so many times the mean variance of those within the radius, and at least this
	// standard error relative to its brightness.
	outlierRatio  = 25
	outlierRadius = 2
	outlierError  = 0.3

	// So many of those pixels may be fireflies too, with over this share of its variance, unless they are adjacent.
	mostRivals = 2
	rivalShare = 0.2

	outlierSigmas = 2 // the most light that is taken from it, in standard errors

	widestSpread  = 32   // the radius in pixels; a power of two
	faint         = 0.02 // a share of the brightness that can be added unseen,
	halo          = 0.04 // and one that cannot
	enoughCompany = 24   // fireflies whose light adds up to an even glow
	muchLight     = 0.4  // the share of a pixel's light from which the fireflies' variance counts
	spreadFalloff = 4    // with the squared difference of the normals
	leastAlbedo   = 0.02 // lets black surfaces and the background take a share
)

// spreadFireflies takes the light of rare, bright samples out of their pixels, and shares it among the pixels
// around, so that none is lost. It comes between [filter.loadNoise] and [filter.estimateNoise].
func (f *filter) spreadFireflies() {
	f.eachPixel(func(x, y, i int) { f.scratch[i] = f.findFirefly(x, y) })
	f.eachPixel(func(_, _, i int) {
		p, firefly := &f.pixels[i], f.scratch[i]
		p.estimate = vec.Vec3{} // which gathers the light, as there is no estimate yet
		if firefly.W > 0 {
			p.noisy, p.typical = p.noisy.Sub(firefly.XYZ()), firefly.W
		}
	})
	clear(f.leverages) // which gather its variance
	f.eachTile(2*widestSpread, func(tiles iter.Seq[rect]) {
		var shares []share
		for tile := range tiles {
			for y := tile.top; y < tile.bottom; y++ {
				for x := tile.left; x < tile.right; x++ {
					if f.scratch[y*f.width+x].W > 0 {
						shares = f.spread(x, y, shares[:0])
					}
				}
			}
		}
	})
	f.eachPixel(func(_, _, i int) { f.pixels[i].receive(f.pixels[i].estimate, f.leverages[i]) })
}

// receive adds a pixel's share of the fireflies' light. That light is smooth but still blotchy, so where it is much
// of the pixel's, its variance is added too, and the coarse scales then even it out.
func (p *pixel) receive(light vec.Vec3, variance float32) {
	if light == (vec.Vec3{}) {
		return
	}
	p.noisy = p.noisy.Add(light)
	variance *= f32.Sqr(f32.Saturate((mean(light)/(f32.Abs(mean(p.noisy))+tiny) - muchLight) / (1 - muchLight)))
	p.typical += variance
	p.variance.luma = f32.Lerp(p.variance.luma, 1, variance/(p.typical+tiny))
}

// findFirefly returns the light that a pixel has from an outlier, and the variance that it has without. Both are
// zero if it has none. An outlier gives its pixel far more variance than the neighbours have. A highlight does
// not, nor does a lamp's edge, since several pixels see those.
func (f *filter) findFirefly(x, y int) vec.Vec4 {
	p := &f.pixels[y*f.width+x]
	luma, sigma := mean(p.noisy), f32.Sqrt(p.typical)
	if luma <= 0 || sigma <= outlierError*luma {
		return vec.Vec4{}
	}
	var around vec.Vec3
	var variance, count float32
	rivals, r := 0, f.around(x, y, outlierRadius)
	for row := r.top; row < r.bottom; row++ {
		for column := r.left; column < r.right; column++ {
			other, distance := &f.pixels[row*f.width+column], max(row-y, y-row, column-x, x-column)
			switch {
			case distance == 0 || other.isBackground() != p.isBackground():
			case distance > 1 && rivals < mostRivals && other.typical > rivalShare*p.typical:
				rivals++
			default:
				around, variance, count = around.Add(other.noisy), variance+other.typical, count+1
			}
		}
	}
	const fewestNeighbours = 4
	if count < fewestNeighbours || p.typical < outlierRatio*variance/count {
		return vec.Vec4{}
	}
	excess := p.noisy.Sub(around.Scale(1 / count))
	if mean(excess) <= 0 {
		return vec.Vec4{}
	}
	part := min(outlierSigmas*sigma/mean(excess), 1)
	return excess.Scale(part).Extend(max(variance/count, f32.Sqr(sigma*(1-part)), tiny))
}

// share is a pixel's claim to the light of a firefly.
type share struct {
	index  int
	weight float32
}

// spread adds a firefly's light to the estimates of pixels that face the same way. It returns shares for reuse.
func (f *filter) spread(x, y int, shares []share) []share {
	p, light := &f.pixels[y*f.width+x], f.scratch[y*f.width+x].XYZ()
	var total float32
	radius := f.spreadRadius(x, y)
	variance := f32.Sqr(mean(light))
	if radius == 0 { // a glint is not noise
		variance = 0
	}
	r, step := f.around(x, y, radius), 1/float32(radius+1)
	for row := r.top; row < r.bottom; row++ {
		for column := r.left; column < r.right; column++ {
			other := &f.pixels[row*f.width+column]
			near := 1 - f32.Sqr(float32(row-y)*step) - f32.Sqr(float32(column-x)*step)
			untouched := other.isExact() && (f.matte || other.isBackground())
			if near <= 0 || untouched || other.isBackground() != p.isBackground() {
				continue
			}
			turn := other.normal.Sub(p.normal)
			weight := f32.Sqr(near/(1+spreadFalloff*turn.Dot(turn))) * (mean(other.albedo) + leastAlbedo)
			shares, total = append(shares, share{row*f.width + column, weight}), total+weight
		}
	}
	for _, share := range shares {
		other := &f.pixels[share.index]
		other.estimate = other.estimate.Add(light.Scale(share.weight / total))
		f.leverages[share.index] += variance * share.weight / total
	}
	return shares
}

// spreadRadius grows until the firefly's light is too faint to see, or others like it make an even glow. If its
// light would still be a halo, it is likelier to be a glint, and the radius is 0.
func (f *filter) spreadRadius(x, y int) int {
	light, brightness := mean(f.scratch[y*f.width+x].XYZ()), mean(f.pixels[y*f.width+x].noisy)+darkest
	for radius := 4; ; radius *= 2 {
		area := float32(radius * radius) // about that of the kernel in spread
		if light < faint*area*brightness {
			return radius
		}
		company := f.company(x, y, radius)
		if company >= enoughCompany {
			return radius
		}
		if radius >= widestSpread {
			if light > halo*area*brightness && company < enoughCompany/4 {
				return 0
			}
			return radius
		}
	}
}

// company counts the fireflies around one, each by its light relative to that one's, up to 1.
func (f *filter) company(x, y, radius int) (count float32) {
	own, r := mean(f.scratch[y*f.width+x].XYZ()), f.around(x, y, radius)
	for row := r.top; row < r.bottom; row++ {
		for _, other := range f.scratch[row*f.width+r.left : row*f.width+r.right] {
			if other.W > 0 {
				count += min(mean(other.XYZ())/own, 1)
			}
		}
	}
	return count
}
