package denoise_test

import (
	"context"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/output/denoise"
)

func TestNoiseGoesAndBrightnessStays(t *testing.T) {
	for name, c := range map[string]struct {
		scene scene
		gain  float64
	}{
		"a flat wall": {func(_, _ int, r *rand.Rand) film.Sample { return wall(grey, grain(r)) }, 100},
		"a gradient":  {func(x, _ int, r *rand.Rand) film.Sample { return wall(grey, float32(x+20)/side*grain(r)) }, 100},
		"a texture":   {textured, 20},
		"bumps": {func(x, y int, r *rand.Rand) film.Sample {
			normal := texel(x, y).Normalize()
			s := wall(grey, normal.X*grain(r))
			s.Normal = normal
			return s
		}, 20},
		"a shadow's edge, which no guide shows": {func(x, y int, r *rand.Rand) film.Sample {
			return wall(grey, (0.05+f32.Saturate(float32(2*x-y-40)/3))*grain(r))
		}, 8},
		"light that few samples find": {func(_, _ int, r *rand.Rand) film.Sample { return wall(grey, rarely(0.03, r)) }, 100},
		"a texture out of focus": {func(_, _ int, r *rand.Rand) film.Sample {
			if r == nil {
				return wall(grey, 1)
			}
			return wall(vec.Splat3(r.Float32()), 1)
		}, 15},
	} {
		t.Run(name, func(t *testing.T) {
			in := c.scene.render(16)
			out := denoised(t, in)
			colour.wantGain(t, c.scene, in, out, c.gain)
			wantNear(t, "the change in brightness", colour.mean(out)/colour.mean(in), 1, 0.02)
		})
	}
}

func TestPixelsMayHaveDifferentNumbersOfSamples(t *testing.T) {
	in := scene(textured).renderSize(side, side, func(x, y int) int { return []int{16, 48, 80, 33}[(x/8+y/8)%4] })
	colour.wantGain(t, textured, in, denoised(t, in), 20)
}

func TestNoiseThatLooksTooSmallLeavesNoBlotches(t *testing.T) {
	s := scene(func(_, _ int, r *rand.Rand) film.Sample { return wall(grey, 0.7+0.3*grain(r)) })
	in := s.render(16)
	for _, channel := range []string{"error.R", "error.G", "error.B"} {
		for i := range in.Layers[channel] {
			in.Layers[channel][i] *= 0.9
		}
	}
	colour.wantGain(t, s, in, denoised(t, in), 100)
}

func TestFirefliesAreSpreadAndKeepTheirLight(t *testing.T) {
	s := scene(func(_, _ int, r *rand.Rand) film.Sample { return wall(grey, 0.9*grain(r)+0.1*rarely(3e-4, r)) })
	for _, samples := range []int{16, 40} {
		in := s.render(samples)
		out := denoised(t, in)
		fireflies := 0
		for i := range side * side {
			if colour.of(in, i).Y > 4 {
				fireflies++
				wantNear(t, "a firefly's pixel", float64(colour.of(out, i).Y), 0.5, 0.1)
			}
		}
		if fireflies < 20 {
			t.Fatalf("there are only %d fireflies", fireflies)
		}
		colour.wantGain(t, s, in, out, 100)
		wantNear(t, "the change in brightness", colour.mean(out)/colour.mean(in), 1, 0.01)
	}
}

func TestAHighlightGetsNoHalo(t *testing.T) {
	// The share of a pixel that a light of radiance 1000 covers.
	covered := func(x, y int) float32 { return f32.Saturate(2.6 - float32(math.Hypot(float64(x-48), float64(y-48)))) }
	s := scene(func(x, y int, r *rand.Rand) film.Sample {
		sample := wall(grey, 0.8+0.2*grain(r))
		if share := covered(x, y); share > 0 {
			sample.RGB = sample.RGB.Add(vec.Splat3(1000 * share * rarely(share, r)))
		}
		return sample
	})
	in := s.render(16)
	out := denoised(t, in)
	for i := range side * side {
		if covered(i%side, i/side) == 0 {
			wantNear(t, "a pixel beside the highlight", float64(colour.of(out, i).Y), 0.5, 0.1)
		}
	}
	wantNear(t, "the change in brightness", colour.mean(out)/colour.mean(in), 1, 0.03)
}

func TestDetailThatNoGuideShowsComesBackAsSamplesGrow(t *testing.T) {
	s := scene(func(x, y int, r *rand.Rand) film.Sample { return wall(grey, texel(x, y).X*grain(r)) })
	previous := math.Inf(1)
	for _, samples := range []int{16, 128, 1024} {
		in := s.renderSize(40, 40, each(samples))
		out := denoised(t, in)
		colour.wantGain(t, s, in, out, 0.9)
		squared, _ := colour.errors(out, s)
		if falls := squared < previous/4; !falls {
			t.Errorf("the squared error is %g at %d samples, after %g", squared, samples, previous)
		}
		previous = squared
	}
}

func TestAnImageWithoutNoiseIsNotChanged(t *testing.T) {
	in := scene(func(x, y int, _ *rand.Rand) film.Sample { return stillLife(x, y, nil) }).render(4)
	if out := denoised(t, in); !slices.Equal(out.Pix, in.Pix) || colour.mean(in) < 0.1 {
		t.Error("the pixels have changed, or are black")
	}
}

func TestExposureMakesNoDifference(t *testing.T) {
	want := denoised(t, scene(stillLife).render(8))
	for _, factor := range []float32{0x1p-20, 0x1p20} {
		out := denoised(t, scene(func(x, y int, r *rand.Rand) film.Sample {
			s := stillLife(x, y, r)
			s.RGB = s.RGB.Scale(factor)
			return s
		}).render(8))
		for i := range side * side {
			wantNear(t, "a pixel", float64(colour.of(out, i).Y/factor), float64(colour.of(want, i).Y), 1e-3)
		}
	}
}

func TestBytesDoNotDependOnThreads(t *testing.T) {
	in := scene(stillLife).renderSize(210, 150, each(4))
	original := slices.Clone(in.Pix)
	var first denoise.Image
	for _, threads := range []int{1, 2, 7} {
		out, err := denoise.Denoise(t.Context(), in, threads)
		if err != nil {
			t.Fatal(err)
		}
		if threads == 1 {
			first = out
		}
		if !slices.Equal(out.Pix, first.Pix) || !maps.EqualFunc(out.Layers, first.Layers, slices.Equal) || slices.Equal(out.Pix, original) {
			t.Errorf("%d threads give another image, or the noisy one", threads)
		}
	}
	if !slices.Equal(in.Pix, original) || in.Layers["noisy.R"] != nil {
		t.Error("the input has changed")
	}
}

func TestTheNoisyLayerHoldsTheInputAndServesASecondTime(t *testing.T) {
	in := scene(stillLife).render(8)
	out := denoised(t, in)
	for i, v := range in.Pix {
		if got := out.Layers["noisy."+"RGBA"[i%4:i%4+1]][i/4]; got != v {
			t.Fatalf("value %d is %g, not %g", i, got, v)
		}
	}
	if again := denoised(t, out); !slices.Equal(again.Pix, out.Pix) || !maps.EqualFunc(again.Layers, out.Layers, slices.Equal) {
		t.Error("denoising twice gives another image")
	}
}

func without(img denoise.Image, prefixes ...string) denoise.Image {
	img.Layers = maps.Clone(img.Layers)
	maps.DeleteFunc(img.Layers, func(name string, _ []float32) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
	})
	return img
}

func TestThreeLayersAreEnough(t *testing.T) {
	in := without(scene(textured).render(16), "error", "guide_error", "transmittance")
	colour.wantGain(t, textured, in, denoised(t, in), 10)
}

func TestBadImagesAreRefused(t *testing.T) {
	in := scene(textured).renderSize(4, 4, each(2))
	short := without(in)
	short.Layers["normal.X"] = make([]float32, 3)
	for want, img := range map[string]denoise.Image{
		"lacks: albedo, variance;":        without(in, "albedo", "variance.G"),
		`"normal.X" has 3 pixels, not 16`: short,
		"an image of 5x4":                 {Width: 5, Height: 4, Pix: in.Pix, Layers: in.Layers},
	} {
		if _, err := denoise.Denoise(t.Context(), img, 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCancellingIsAnError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := denoise.Denoise(ctx, scene(stillLife).render(2), 0); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func wantFinite(t *testing.T, what string, img denoise.Image, except int) {
	t.Helper()
	for i := range img.Width * img.Height {
		finite := colour.of(img, i).IsFinite() && alpha.of(img, i).IsFinite() && transmittance.of(img, i).IsFinite()
		if i != except && !finite {
			t.Fatalf("%s: pixel %d is not finite", what, i)
		}
	}
}

func TestAnySizeAndASingleSampleWork(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {1, 70}, {70, 1}, {2, 3}, {97, 33}} {
		for _, samples := range []int{1, 3} {
			wantFinite(t, "a small image", denoised(t, scene(stillLife).renderSize(size[0], size[1], each(samples))), -1)
		}
	}
}

func TestADamagedValueStaysInItsPixel(t *testing.T) {
	in := scene(stillLife).renderSize(side, 8, each(4))
	const pixel = 4*side + 60
	for _, bad := range []float32{float32(math.NaN()), float32(math.Inf(1)), math.MaxFloat32, -math.MaxFloat32} {
		targets := map[string]*float32{"R": &in.Pix[4*pixel], "A": &in.Pix[4*pixel+3]}
		for name, plane := range in.Layers {
			targets[name] = &plane[pixel]
		}
		for name, target := range targets {
			good := *target
			*target = bad
			wantFinite(t, name, denoised(t, in), pixel)
			*target = good
		}
	}
}

// BenchmarkDenoise has noise in every pixel, and guides that vary in every window. It reports all the memory
// that is allocated beyond the images that are returned.
func BenchmarkDenoise(b *testing.B) {
	const width, height = 1920, 1080
	in := scene(stillLife).renderSize(width, height, each(8))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for b.Loop() {
		denoised(b, in)
	}
	runtime.ReadMemStats(&after)
	const returned = (4 + 4 + 3) * 4 * width * height // the pixels, and the layers noisy and transmittance
	b.ReportMetric((float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N)-returned)/1e6, "working-MB")
}
