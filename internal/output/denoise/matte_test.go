package denoise_test

import (
	"math/rand/v2"
	"testing"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/film"
)

const horizon = 32

// shadowed has an untouched sky with an opaque object in it, whose outline is noisy, over a soft shadow.
func shadowed(x, y int, r *rand.Rand) film.Sample {
	if y >= horizon {
		share := 0.02 + 0.6*f32.Sqr(float32(x)/side)
		return backdrop(vec.Splat3(1 - share*rarely(share, r)))
	}
	switch coverage := objectCoverage(x, y); {
	case coverage == 1 || coverage > 0 && r != nil && r.Float32() < coverage:
		return wall(grey, grain(r))
	case r == nil:
		s := backdrop(vec.Splat3(1 - coverage))
		s.RGB = grey.Scale(coverage)
		return s
	}
	return film.Sample{Transmittance: vec.Splat3(1)}
}

func objectCoverage(x, y int) float32 {
	return f32.Saturate(8.5 - max(f32.Abs(float32(x-40)), f32.Abs(float32(y-14))))
}

func TestAShadowComesOutSmooth(t *testing.T) {
	s := scene(func(x, _ int, r *rand.Rand) film.Sample { return shadowed(x, horizon, r) })
	in := s.render(16)
	t.Run("on a transparent background", func(t *testing.T) {
		out := denoised(t, in)
		alpha.wantGain(t, s, in, out, 50)
		transmittance.wantGain(t, s, in, out, 50)
		wantNear(t, "the mean alpha", alpha.mean(out), alpha.mean(in), 0.005)
	})
	t.Run("in alpha alone", func(t *testing.T) { alpha.wantGain(t, s, in, denoised(t, without(in, "transmittance")), 50) })
	t.Run("on an opaque background", func(t *testing.T) {
		opaque := scene(func(x, y int, r *rand.Rand) film.Sample {
			sample := s(x, y, r)
			sample.RGB, sample.Alpha = sample.Transmittance, 1
			return sample
		})
		in := opaque.render(16)
		out := denoised(t, in)
		colour.wantGain(t, opaque, in, out, 30)
		transmittance.wantGain(t, opaque, in, out, 30)
		wantNear(t, "the mean alpha", alpha.mean(out), 1, 0)
	})
}

func TestTheColourOfGlassIsDenoised(t *testing.T) {
	s := scene(func(_, _ int, r *rand.Rand) film.Sample {
		sample := backdrop(vec.V3(0.4*grain(r), 0.7+0.1*grain(r), 0.2*grain(r)))
		sample.Albedo, sample.Normal = grey, vec.V3(0, 0, 1)
		return sample
	})
	in := s.render(16)
	transmittance.wantGain(t, s, in, denoised(t, in), 50)
}

func TestUntouchedBackgroundAndOpaqueSurfacesStayExact(t *testing.T) {
	out := denoised(t, scene(shadowed).render(16))
	for i := range side * (horizon - 3) {
		rgb, a, shown := colour.of(out, i), alpha.of(out, i).X, transmittance.of(out, i)
		switch coverage := objectCoverage(i%side, i/side); {
		case coverage == 0 && (rgb != vec.Vec3{} || a != 0 || shown != vec.Splat3(1)),
			coverage == 1 && (rgb.Y < 0.3 || a != 1 || shown != vec.Vec3{}):
			t.Fatalf("pixel (%d, %d) has colour %v, alpha %g and transmittance %v", i%side, i/side, rgb, a, shown)
		}
	}
}

func TestDarkGlassThatFewSamplesPassComesOutSmooth(t *testing.T) {
	s := scene(func(_, _ int, r *rand.Rand) film.Sample {
		sample := backdrop(vec.Splat3(0.008 * rarely(0.04, r)))
		sample.Albedo, sample.Normal = grey, vec.V3(0, 0, 1)
		return sample
	})
	in := s.render(16)
	out := denoised(t, in)
	transmittance.wantGain(t, s, in, out, 20)
	wantNear(t, "the mean transmittance", transmittance.mean(out), transmittance.mean(in), 0.0004)
}
