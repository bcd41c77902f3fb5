package denoise

import (
	"iter"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// sum gathers what the windows over a pixel predict for it.
type sum struct {
	value    vec.Vec3
	leverage float32
	weight   float32
}

// regress fits overlapping windows of one scale, and leaves their mean prediction for each pixel in f.sums.
func (f *filter) regress(s scale) {
	f.eachPixel(func(_, _, i int) {
		p := &f.pixels[i]
		inverse := reciprocal(f.modulation(p))
		variance := p.typical * p.leverage.luma * inverse.Dot(inverse) * (1.0 / 3)
		f.scratch[i], f.sums[i] = p.estimate.Mul(inverse).Extend(variance), sum{}
	})
	f.eachTile(s.stride*ceilDiv(max(2*s.radius, 32), s.stride), func(tiles iter.Seq[rect]) {
		w := newWindow(s.radius)
		for tile := range tiles {
			for y := tile.top; y < tile.bottom; y += s.stride {
				for x := tile.left; x < tile.right; x += s.stride {
					if w.gather(f, min(x+s.stride/2, f.width-1), min(y+s.stride/2, f.height-1)) {
						w.fit()
						w.scatter(f)
					}
				}
			}
		}
	})
	f.eachPixel(func(_, _, i int) {
		p, s := &f.pixels[i], &f.sums[i]
		scale := 1 / (s.weight + priorWeight)
		s.value = s.value.Mul(f.modulation(p)).Add(p.estimate.Scale(priorWeight)).Scale(scale)
		s.leverage = (s.leverage + priorWeight*p.leverage.luma) * scale
	})
}

// modulation is what a pixel's value is divided by for the regression.
func (f *filter) modulation(p *pixel) vec.Vec3 {
	if f.matte {
		return vec.Splat3(1)
	}
	return p.albedo.Add(vec.Splat3(albedoFloor + uncovered*(1-p.normal.Length())))
}

func reciprocal(v vec.Vec3) vec.Vec3 { return vec.V3(1/v.X, 1/v.Y, 1/v.Z) }

// gather collects the pixels around (x, y) that resemble it. It reports whether there is anything to fit.
func (w *window) gather(f *filter, x, y int) bool {
	centre, pilot := &f.pixels[y*f.width+x], f.scratch[y*f.width+x]
	if centre.isExact() {
		return false
	}
	w.members = w.members[:0]
	level := pilot.XYZ().Dot(pilot.XYZ())*(1.0/3) + darkest*darkest
	tolerance := toleranceK * level
	r, step := f.around(x, y, w.radius), 1/(float32(w.radius)+spatialPad)
	var variance float32
	for row := r.top; row < r.bottom; row++ {
		dy := float32(row-y) * step
		for column := r.left; column < r.right; column++ {
			dx, j := float32(column-x)*step, row*f.width+column
			near := 1 - dx*dx - dy*dy
			if near <= 0 {
				continue
			}
			p, other := &f.pixels[j], f.scratch[j]
			difference := other.XYZ().Sub(pilot.XYZ())
			allowed := pilot.W + other.W
			if other.W > minK*pilot.W {
				allowed = (1 + minK) * pilot.W
			}
			dAlbedo, dNormal := p.albedo.Sub(centre.albedo), p.normal.Sub(centre.normal)
			alike := 1 - difference.Dot(difference)/(3*(testK*allowed+tolerance)) - normalK*dNormal.Dot(dNormal) - albedoK*dAlbedo.Dot(dAlbedo)
			if alike <= 0 {
				continue
			}
			weight := near * alike * alike
			inverse := reciprocal(f.modulation(p))
			variance += weight * p.typical * inverse.Dot(inverse)
			w.add(j, weight, dx, dy, dAlbedo, dNormal, p.noisy.Mul(inverse))
		}
	}
	w.noise, w.level = variance/3, level
	return len(w.members) > 1
}

// scatter adds the window's predictions to its members' sums.
func (w *window) scatter(f *filter) {
	for k, m := range w.members {
		s, weight := &f.sums[m.index], m.weight*w.confidence
		s.value = s.value.Add(w.prediction(k).Scale(weight))
		s.leverage += weight * f32.Saturate(m.weight*w.leverage)
		s.weight += weight
	}
}
