package denoise

import (
	"iter"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

const (
	// A pixel leaves a window when its squared difference from the centre is the sum of these multiples of the
	// variance and of the squared brightness. They are lax, because the guides explain most differences.
	allowedT2       = 200
	allowedContrast = 0.2

	noisier       = 10    // the multiple of the centre's variance from which a pixel counts for less
	varianceCap   = 2     // of a pixel in that test, in multiples of the centre's
	normalFalloff = 0.5   // a pixel also leaves when its normal is at right angles to the centre's
	invisible     = 0.001 // a standard error that needs no more filtering, relative to the brightness
)

// regress fits overlapping windows of one scale, and leaves weighted sums for each pixel: in f.scratch of the
// predictions and of the weights themselves, and in f.leverages of the predictions' leverages.
func (f *filter) regress(s scale) {
	clear(f.scratch)
	clear(f.leverages)
	f.eachTile(s.stride*ceilDiv(max(2*s.radius, 32), s.stride), func(tiles iter.Seq[rect]) {
		var m model
		w := window{members: make([]member, (2*s.radius+1)*(2*s.radius+1))}
		for tile := range tiles {
			for top := tile.top; top < tile.bottom; top += s.stride {
				for left := tile.left; left < tile.right; left += s.stride {
					x, y := min(left+s.stride/2, f.width-1), min(top+s.stride/2, f.height-1)
					if f.pixels[y*f.width+x].isClean() {
						continue
					}
					if f.gather(&w, x, y, s.radius); len(w.members) > 1 {
						w.fit(&m, s.radius)
						f.scatter(&w, &m)
					}
				}
			}
		}
	})
}

// isClean reports whether the estimate has too little noise left to be seen.
func (p *pixel) isClean() bool {
	return p.typical*p.leverage.luma <= invisible*invisible*level(p.estimate)
}

// gather fills a window with the pixels around (x, y). Their weights fall with distance, with the difference of
// their normals, and with the t statistic of Welch's test on their estimates (after Sakai et al. 2024).
func (f *filter) gather(w *window, x, y, radius int) {
	centre := f.pixels[y*f.width+x]
	variance, tolerance := centre.typical*centre.leverage.luma, allowedContrast*level(centre.estimate)
	*w = window{members: w.members[:cap(w.members)], origin: centre.estimate, guideVariance: f.guideVarianceAround(x, y)}
	count, step := 0, 1/(float32(radius)+1)
	r := f.around(x, y, radius)
	for row := r.top; row < r.bottom; row++ {
		dy := float32(row-y) * step
		for column := r.left; column < r.right; column++ {
			dx := float32(column-x) * step
			near := 1 - dx*dx - dy*dy
			if near <= 0 {
				continue
			}
			p := &f.pixels[row*f.width+column]
			// A noisy pixel would pass any test, so its variance counts only up to a multiple of the centre's.
			other := p.typical * p.leverage.luma
			if other > varianceCap*variance {
				other = varianceCap * variance
			}
			difference, dNormal := p.estimate.Sub(centre.estimate), p.normal.Sub(centre.normal)
			turn := dNormal.Dot(dNormal)
			alike := 1 - difference.Dot(difference)/(3*(allowedT2*(variance+other)+tolerance)) - normalFalloff*turn
			if alike <= 0 {
				continue
			}
			// A far noisier pixel counts for less. Any other must not, since it is the bright samples that add variance.
			if p.typical > noisier*centre.typical {
				near *= noisier * centre.typical / p.typical
			}
			root := alike * f32.Sqrt(near)
			dAlbedo := p.albedo.Sub(centre.albedo).Scale(root)
			m := &w.members[count]
			m.index = row*f.width + column
			m.groups[place], m.groups[albedo] = vec.V3(root, root*dx, root*dy), dAlbedo
			m.groups[normal], m.groups[value] = dNormal.Scale(root), p.noisy.Sub(centre.estimate).Scale(root)
			w.variance += root * root * p.typical
			w.albedoSpread += dAlbedo.Dot(dAlbedo)
			w.normalSpread += root * root * turn
			count++
		}
	}
	w.members = w.members[:count]
}

// scatter adds a window's predictions to its members' sums.
func (f *filter) scatter(w *window, m *model) {
	for k := range w.members {
		p := &w.members[k]
		root := p.groups[place].X
		weight, leverage := root*root*m.confidence, root*root*m.leverage
		if leverage > 1 {
			leverage = 1
		}
		weighted := m.predict(p).Add(w.origin.Scale(root)).Scale(root * m.confidence)
		f.scratch[p.index] = f.scratch[p.index].Add(weighted.Extend(weight))
		f.leverages[p.index] += weight * leverage
	}
}
