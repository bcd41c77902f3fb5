package denoise

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// noise is how uncertain a pixel's noisy value is.
type noise struct {
	variance lumaChroma // from its own samples: unbiased, but noisy itself
	typical  float32    // the variance of a channel, from the pixels around too
}

// isExact reports whether the pixel has no noise, and must stay as it is.
func (n *noise) isExact() bool { return n.typical == 0 }

// estimateNoise finds each pixel's noise.
func (f *filter) estimateNoise(s *signal, unit float32) {
	f.eachPixel(func(_, _, i int) {
		variance := f32.Clamp(mean(s.variance.at(i))/unit/unit, 0, brightest*brightest)
		if variance < 1e-12 {
			f.scratch[i] = vec.Vec4{}
			return
		}
		share := lumaChroma{assumedShare, assumedShare * assumedChroma}
		if s.errors != nil {
			e := s.errors.at(i).Scale(1 / (unit * f32.Sqrt(variance))).Min(vec.Splat3(8)).Max(vec.Splat3(-8))
			share = product(e, e)
		}
		f.scratch[i] = vec.V4(variance, f32.Sqrt(f32.Sqrt(variance)), share.luma, share.chroma)
	})
	f.eachPixel(func(x, y, i int) {
		p, own := &f.pixels[i], f.scratch[i]
		p.noise = noise{}
		if f.matte && own.X == 0 && !p.isBackground() { // an opaque surface
			return
		}
		var share lumaChroma
		var weights, roots, count float32
		r := f.around(x, y, int(shareRadius))
		for row := r.top; row < r.bottom; row++ {
			for column := r.left; column < r.right; column++ {
				j := row*f.width + column
				if f.pixels[j].isBackground() != p.isBackground() {
					continue
				}
				other := f.scratch[j]
				if f32.Sqr(float32(row-y))+f32.Sqr(float32(column-x)) <= typicalRadius {
					roots, count = roots+other.Y, count+1
				}
				if other.X > 0 {
					weight := (own.Y*other.Y + 1e-6) / (own.Y*own.Y + other.Y*other.Y)
					weight = f32.Sqr(f32.Sqr(weight))
					share.luma, share.chroma, weights = share.luma+weight*other.Z, share.chroma+weight*other.W, weights+weight
				}
			}
		}
		if weights == 0 {
			return
		}
		total := (share.luma + share.chroma) / weights
		correction := varianceScale * pow(min(total, 1), sharePower) / weights
		share = lumaChroma{share.luma * correction, share.chroma * correction}
		if f.matte {
			share.chroma = share.luma * assumedChroma
		}
		p.variance = lumaChroma{own.X * share.luma, own.X * share.chroma}
		p.typical = max(own.X*ownShare, f32.Sqr(f32.Sqr(roots/count))) * (share.luma + share.chroma)
	})
}
