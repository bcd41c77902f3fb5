package denoise

import (
	"github.com/metatron-render/metatron/internal/base/vec"
)

// guide is the features that a pixel's colour is regressed on.
type guide struct{ albedo, normal vec.Vec3 }

// isBackground reports whether no sample met a surface. The ground counts as background.
func (g *guide) isBackground() bool { return g.normal == vec.Vec3{} }

// loadGuides reads the guides, and smooths them where they are noisy themselves, as they are out of focus.
func (f *filter) loadGuides(img *Image) {
	albedo, normal, errors := img.planes("albedo", "RGB"), img.planes("normal", "XYZ"), img.planes("guide_error", "AN")
	f.eachPixel(func(_, _, i int) {
		f.pixels[i].guide = guide{albedo.at(i).Max(vec.Vec3{}).Min(vec.Splat3(1)), normal.at(i).Max(vec.Splat3(-1)).Min(vec.Splat3(1))}
	})
	if errors == nil || guideSmoothing == 0 {
		return
	}
	f.smoothGuide(errors[:1], func(g *guide) *vec.Vec3 { return &g.albedo })
	f.smoothGuide(errors[1:], func(g *guide) *vec.Vec3 { return &g.normal })
}

// smoothGuide moves one guide towards its blurred self, by the share of their difference that its noise explains.
func (f *filter) smoothGuide(errors planes, field func(*guide) *vec.Vec3) {
	tent := [3]float32{0.25, 0.5, 0.25}
	f.eachPixel(func(x, y, i int) {
		var change vec.Vec3
		own, r := *field(&f.pixels[i].guide), f.around(x, y, 1)
		for row := r.top; row < r.bottom; row++ {
			for column := r.left; column < r.right; column++ {
				other := *field(&f.pixels[row*f.width+column].guide)
				change = change.Add(other.Sub(own).Scale(tent[row-y+1] * tent[column-x+1]))
			}
		}
		f.sums[i].value = change
	})
	local := newPool(f.grid, f.scratch, 1, 2, func(i int) vec.Vec4 {
		e, change := min(errors.at(i).Abs().X, 2), f.sums[i].value
		return vec.V4(e*e, change.Dot(change), 0, 0)
	})
	f.eachPixel(func(x, y, i int) {
		if sums, g := local.at(x, y), &f.pixels[i].guide; sums.Y > 0 && !g.isBackground() {
			*field(g) = field(g).Add(f.sums[i].value.Scale(min(guideSmoothing*sums.X/sums.Y, 1)))
		}
	})
}
