package compare

import "slices"

// The scores, in standard deviations, from which a set of pixels or one of them is taken to share in a difference
// that has been found. They are lower than those of the verdict, which has to search the whole image.
const setLimit, pixelLimit = 3.5, 4.5

// Changed returns the pixels that lie under a difference, as indices by rows: those of the region, and any others
// that are bright in the heat map.
func (r *Result) Changed() (pixels []int) {
	if r.Same || r.heat == nil {
		return nil
	}
	heat, threshold := r.heat(), float32(1)
	if r.views == nil {
		threshold = slices.Max(heat) / 2
	}
	for i, h := range heat {
		if h >= threshold && h > 0 || r.views != nil && r.Region.holds(i%r.width, i/r.width) {
			pixels = append(pixels, i)
		}
	}
	return pixels
}

// Strength says how surely some of the [Result.Changed] pixels differ. Below 1, noise explains them.
func (r *Result) Strength(pixels []int) (strength float64) {
	if r.views == nil && len(pixels) > 0 {
		heat := r.heat()
		for _, i := range pixels {
			strength += float64(heat[i])
		}
		return 1 + strength
	}
	for _, v := range r.views {
		var sum evidence
		for _, i := range pixels {
			e := v.at(i)
			sum.add(&e)
			strength = max(strength, e.score(false)/pixelLimit) // changes of both signs cancel in the sum
		}
		strength = max(strength, sum.score(v.alike())/setLimit)
	}
	return strength
}

func (r Region) holds(x, y int) bool {
	return x >= r.X && x < r.X+r.Width && y >= r.Y && y < r.Y+r.Height
}
