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
	switch {
	case transmittance == nil && !noisyAlpha:
		return
	case transmittance == nil:
		s.value = func(i int) vec.Vec3 { return vec.Splat3(1).Sub(alpha.at(i)) }
	case !noisyAlpha:
		img.borrowColorNoise(s)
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

// borrowColorNoise gives a transmittance the relative noise of the colour. That is for an opaque background,
// where alpha is 1 and shows none, and the colour of a shadow is the background's times the transmittance.
func (img *Image) borrowColorNoise(s *signal) {
	color, variance, errors := img.planes(NoisyLayer, "RGB"), img.planes("variance", "RGB"), img.planes("error", "RGB")
	ratio := func(i int) float32 {
		t, brightness := s.value(i), mean(color.at(i))
		if t == vec.Splat3(1) || brightness < tiny {
			return 0
		}
		return min(f32.Abs(mean(t))/brightness, brightest)
	}
	s.variance, s.errors = func(i int) vec.Vec3 { return variance.at(i).Scale(f32.Sqr(ratio(i))) }, nil
	if errors != nil {
		s.errors = func(i int) vec.Vec3 { return errors.at(i).Scale(ratio(i)) }
	}
}
