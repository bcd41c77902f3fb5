package denoise

import (
	"slices"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// denoiseMatte denoises the transmittance, or else 1 - alpha, and changes alpha by as much. Alpha has been
// clipped to its range and the transmittance has not, so only the latter averages to the right value.
func (img *Image) denoiseMatte(f *filter) {
	alpha, transmittance := img.planes(NoisyLayer, "A"), img.planes("transmittance", "RGB")
	variance := img.planes("variance", "A")
	noisyAlpha := variance != nil && slices.ContainsFunc(variance[0], func(v float32) bool { return v > 0 })
	s := &signal{value: transmittance.at, variance: variance.at, errors: img.planes("error", "A").reader(), matte: true}
	switch errors := img.planes("transmittance_error", "RGB"); {
	case transmittance != nil && errors != nil: // which, unlike alpha's, show the noise in the colour of glass
		s.errors = errors.at
		if !noisyAlpha {
			s.variance = f.varianceOf(errors)
		}
	case !noisyAlpha:
		return
	case transmittance == nil:
		s.value = func(i int) vec.Vec3 { return vec.Splat3(1).Sub(alpha.at(i)) }
	}

	var denoised planes
	if transmittance != nil {
		denoised = img.addPlanes("transmittance", "RGB")
		for c := range denoised {
			copy(denoised[c], transmittance[c])
		}
	}
	f.run(s, func(i int, t vec.Vec3) {
		if noisyAlpha {
			change := f32.Saturate(s.value(i).Luminance()) - f32.Saturate(t.Luminance())
			img.Pix[4*i+3] = f32.Saturate(alpha.at(i).X + change)
		}
		if denoised != nil {
			denoised[0][i], denoised[1][i], denoised[2][i] = t.X, t.Y, t.Z
		}
	})
}

// varianceOf estimates a variance from the errors around each pixel. It serves on an opaque background, where
// alpha is 1 and has no variance to stand for the transmittance's.
func (g *grid) varianceOf(errors planes) func(i int) vec.Vec3 {
	return func(i int) (sum vec.Vec3) {
		if errors.at(i) == (vec.Vec3{}) {
			return sum
		}
		r := g.around(i%g.width, i/g.width, 1)
		for y := r.top; y < r.bottom; y++ {
			for x := r.left; x < r.right; x++ {
				e := errors.at(y*g.width + x)
				sum = sum.Add(e.Mul(e))
			}
		}
		return sum.Scale(1 / float32(r.area()))
	}
}
