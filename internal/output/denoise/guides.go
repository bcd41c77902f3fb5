package denoise

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

const (
	// The variance of what a blur changes in a guide that is pure noise, over the noise's variance. These are
	// two to three times the exact values, since noise that is left in a guide is copied into the image.
	fineGuideNoise   = 1.2
	coarseGuideNoise = 0.25

	guideRadius = 2 // over which the two are compared, in the blur's steps
)

// guide is the features that a pixel's colour is regressed on.
type guide struct{ albedo, normal vec.Vec3 }

// isBackground reports whether no sample met a surface. The ground counts as background.
func (g *guide) isBackground() bool { return g.normal.X == 0 && g.normal.Y == 0 && g.normal.Z == 0 }

// loadGuides reads the guides, and smooths them where they are noisy themselves, as they are out of focus.
func (f *filter) loadGuides(img *Image) {
	albedos, normals := img.planes("albedo", "RGB"), img.planes("normal", "XYZ")
	f.eachPixel(func(_, _, i int) { f.pixels[i].guide = guide{clamp(albedos.at(i), 1).Abs(), clamp(normals.at(i), 1)} })
	if f.guideErrors = img.planes("guide_error", "AN"); f.guideErrors != nil {
		f.smoothGuides(1, fineGuideNoise)
		f.smoothGuides(2, coarseGuideNoise)
	}
}

// guideVariance returns the squared errors of a pixel's albedo and normal, as they were rendered.
func (f *filter) guideVariance(i int) vec.Vec2 {
	variance := vec.V2(f32.Sqr(f.guideErrors[0][i]), f32.Sqr(f.guideErrors[1][i]))
	if plausible := variance.X+variance.Y < 100; !plausible {
		return vec.Vec2{}
	}
	return variance
}

// guideVarianceAround is the mean of [filter.guideVariance] over a few pixels, or zero if it is not known.
func (f *filter) guideVarianceAround(x, y int) (sum vec.Vec2) {
	if f.guideErrors == nil {
		return sum
	}
	r := f.around(x, y, 1)
	for row := r.top; row < r.bottom; row++ {
		for column := r.left; column < r.right; column++ {
			sum = sum.Add(f.guideVariance(row*f.width + column))
		}
	}
	return sum.Scale(1 / float32(r.area()))
}

// smoothGuides moves each guide towards its blurred self, by the share of their difference that its noise
// explains: a Wiener filter. The blur's taps are step pixels apart.
func (f *filter) smoothGuides(step int, noiseGain float32) {
	f.eachPixel(func(x, y, i int) {
		left, right := max(x-step, 0)-x, min(x+step, f.width-1)-x
		above, below := (max(y-step, 0)-y)*f.width, (min(y+step, f.height-1)-y)*f.width
		var blurred guide
		for _, row := range [...]int{i + above, i, i, i + below} {
			a, b, c := &f.pixels[row+left], &f.pixels[row], &f.pixels[row+right]
			blurred.albedo = blurred.albedo.Add(a.albedo.Add(c.albedo).Add(b.albedo.Scale(2)))
			blurred.normal = blurred.normal.Add(a.normal.Add(c.normal).Add(b.normal.Scale(2)))
		}
		// No signal is loaded yet, so its fields can hold the changes.
		p := &f.pixels[i]
		p.noisy, p.estimate = blurred.albedo.Scale(1.0/16).Sub(p.albedo), blurred.normal.Scale(1.0/16).Sub(p.normal)
	})
	local := newPool(f.grid, f.scratch, step, guideRadius, func(i int) vec.Vec4 {
		p, variance := &f.pixels[i], f.guideVariance(i)
		return vec.V4(variance.X, p.noisy.Dot(p.noisy), variance.Y, p.estimate.Dot(p.estimate))
	})
	f.eachPixel(func(x, y, i int) {
		if p := &f.pixels[i]; !p.isBackground() {
			sums := local.at(x, y)
			p.albedo = p.albedo.Add(p.noisy.Scale(min(noiseGain*sums.X/(sums.Y+tiny), 1)))
			p.normal = p.normal.Add(p.estimate.Scale(min(noiseGain*sums.Z/(sums.W+tiny), 1)))
		}
	})
}
