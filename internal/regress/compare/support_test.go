package compare

import (
	"math/rand/v2"
)

const side = 48

// light draws one grey sample of a pixel, and its alpha.
type light func(x, y int, r *rand.Rand) (value, alpha float64)

// simulate averages samples as the film does. count gives each pixel's own number, up to the recorded one.
func simulate(l light, samples int, seed uint64, count func(x, y int) int) *Render {
	variance := make([]float32, side*side)
	img := &Render{
		Width: side, Height: side, Samples: samples,
		Layers: map[string][]float32{"variance.R": variance, "variance.G": variance, "variance.B": variance},
	}
	for i := range variance {
		r := rand.New(rand.NewPCG(seed*0x9e3779b97f4a7c15, uint64(i)*0xbf58476d1ce4e5b9))
		own := samples
		if count != nil {
			own = count(i%side, i/side)
		}
		img.Paths += uint64(own)
		var sum, squares, covered float64
		for range own {
			v, a := l(i%side, i/side, r)
			sum, squares, covered = sum+v, squares+v*v, covered+a
		}
		n := float64(own)
		mean := float32(sum / n)
		img.Pix = append(img.Pix, mean, mean, mean, float32(covered/n))
		if variance[i] = mean * mean; own > 1 {
			variance[i] = float32(max(squares-sum*sum/n, 0) / (n * (n - 1)))
		}
	}
	return img
}

func (l light) render(samples int, seed uint64) *Image {
	return FromRender(simulate(l, samples, seed, nil))
}

func constant(v float64) light { return func(int, int, *rand.Rand) (float64, float64) { return v, 1 } }

var wall light = func(_, _ int, r *rand.Rand) (float64, float64) { return r.Float64(), 1 }

// withFireflies adds paths of the given probability, which bring the given light on average.
func (l light) withFireflies(probability, mean float64) light {
	return func(x, y int, r *rand.Rand) (float64, float64) {
		v, a := l(x, y, r)
		if r.Float64() < probability {
			v += mean / probability
		}
		return v, a
	}
}

// object is about a tenth of the image, and is aligned with no grid.
var object = Region{13, 21, 15, 15}

func (l light) scaled(where Region, factor float64) light {
	return func(x, y int, r *rand.Rand) (float64, float64) {
		v, a := l(x, y, r)
		if where.holds(x, y) {
			v *= factor
		}
		return v, a
	}
}

// veil covers the given share of each pixel.
func veil(share float64) light {
	return func(_, _ int, r *rand.Rand) (float64, float64) {
		if r.Float64() < share {
			return 0, 1
		}
		return 0, 0
	}
}

func (img *Image) bare() *Image {
	bare := *img
	bare.variance = [3][]float32{}
	return &bare
}
