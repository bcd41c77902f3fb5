package denoise_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/output/aov"
	"github.com/metatron-render/metatron/internal/output/denoise"
)

const side = 96

// scene returns a sample of the pixel at (x, y). Without random numbers it returns the true value.
type scene func(x, y int, r *rand.Rand) film.Sample

// grain is a factor with mean 1 and standard deviation 1.
func grain(r *rand.Rand) float32 {
	if r == nil {
		return 1
	}
	return float32(r.ExpFloat64())
}

// rarely has mean 1, and is 0 but with the given probability.
func rarely(probability float32, r *rand.Rand) float32 {
	switch {
	case r == nil:
		return 1
	case r.Float32() < probability:
		return 1 / probability
	}
	return 0
}

var grey = vec.Splat3(0.5)

func wall(albedo vec.Vec3, light float32) film.Sample {
	return film.Sample{RGB: albedo.Scale(light), Alpha: 1, Albedo: albedo, Normal: vec.V3(0, 0, 1)}
}

func backdrop(transmittance vec.Vec3) film.Sample {
	return film.Sample{Alpha: 1 - transmittance.Luminance(), Transmittance: transmittance}
}

// texel is a colour that changes at random from one pixel to the next.
func texel(x, y int) vec.Vec3 {
	bits := rand.NewPCG(uint64(x), uint64(y)).Uint64()
	channel := func(shift int) float32 { return 0.1 + float32(bits>>shift&255)/320 }
	return vec.V3(channel(0), channel(8), channel(16))
}

func textured(x, y int, r *rand.Rand) film.Sample { return wall(texel(x, y), grain(r)) }

// stillLife has texture, curvature, highlights and fireflies on its left, and a shadow on its right.
func stillLife(x, y int, r *rand.Rand) film.Sample {
	if x%side >= side*2/3 {
		return backdrop(vec.Splat3(1 - 0.04*rarely(0.1, r)))
	}
	angle := float64(x+y) / 9
	s := wall(texel(x, y), (1+0.5*float32(math.Cos(angle)))*grain(r)+0.02*rarely(1e-3, r))
	s.Normal = vec.V3(float32(math.Sin(angle)), 0.3*float32(math.Cos(float64(y)/3)), float32(math.Cos(angle))).Normalize()
	return s
}

func (s scene) renderSize(width, height int, samples func(x, y int) int) denoise.Image {
	pool := res.NewPool()
	f := film.Film{Pixels: res.NewBuf(pool, make([]film.Pixel, width*height)), Guides: res.NewBuf(pool, make([]film.Guide, width*height))}
	img, r := denoise.Image{Width: width, Height: height}, rand.New(rand.NewPCG(1, 2))
	for i := range width * height {
		pixel, guide := f.Pixels.At(uint32(i)), f.Guides.At(uint32(i))
		for range samples(i%width, i/width) {
			sample := s(i%width, i/width, r)
			sample.Number = pixel.Samples
			guide.Add(&sample)
			pixel.Add(&sample)
		}
		img.Pix = append(img.Pix, pixel.Mean.X, pixel.Mean.Y, pixel.Mean.Z, min(max(pixel.Mean.W, 0), 1))
	}
	img.Layers = aov.Channels(f, append(denoise.AOVs(), "transmittance", "transmittance_error"))
	return img
}

func each(samples int) func(x, y int) int { return func(int, int) int { return samples } }

func (s scene) render(samples int) denoise.Image { return s.renderSize(side, side, each(samples)) }

func denoised(t testing.TB, in denoise.Image) denoise.Image {
	t.Helper()
	out, err := denoise.Denoise(t.Context(), in, 0)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

// quantity reads three channels from an image, and from a true sample.
type quantity struct {
	of    func(img denoise.Image, i int) vec.Vec3
	truth func(s film.Sample) vec.Vec3
}

var (
	colour = quantity{
		func(img denoise.Image, i int) vec.Vec3 { return vec.V3(img.Pix[4*i], img.Pix[4*i+1], img.Pix[4*i+2]) },
		func(s film.Sample) vec.Vec3 { return s.RGB },
	}
	alpha = quantity{
		func(img denoise.Image, i int) vec.Vec3 { return vec.Splat3(img.Pix[4*i+3]) },
		func(s film.Sample) vec.Vec3 { return vec.Splat3(s.Alpha) },
	}
	transmittance = quantity{
		func(img denoise.Image, i int) vec.Vec3 {
			return vec.V3(img.Layers["transmittance.R"][i], img.Layers["transmittance.G"][i], img.Layers["transmittance.B"][i])
		},
		func(s film.Sample) vec.Vec3 { return s.Transmittance },
	}
)

// errors returns the mean squared error of a quantity, and its largest error.
func (q quantity) errors(img denoise.Image, s scene) (squared, worst float64) {
	for i := range img.Width * img.Height {
		miss := q.of(img, i).Sub(q.truth(s(i%img.Width, i/img.Width, nil)))
		squared, worst = squared+float64(miss.Dot(miss)), max(worst, float64(miss.Abs().Greatest()))
	}
	return squared / float64(3*img.Width*img.Height), worst
}

func (q quantity) mean(img denoise.Image) (sum float64) {
	for i := range img.Width * img.Height {
		sum += float64(q.of(img, i).Luminance())
	}
	return sum / float64(img.Width*img.Height)
}

// wantGain checks how many times smaller the squared error has become.
func (q quantity) wantGain(t *testing.T, s scene, in, out denoise.Image, least float64) {
	t.Helper()
	before, _ := q.errors(in, s)
	after, worst := q.errors(out, s)
	t.Logf("gain %.1f, largest error %.3f", before/after, worst)
	if enough := before/after >= least; !enough {
		t.Errorf("the squared error went from %g to %g: a gain of %.1f, and not %g", before, after, before/after, least)
	}
}

func wantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if within := math.Abs(got-want) <= tolerance; !within {
		t.Errorf("%s is %g, not %g within %g", what, got, want, tolerance)
	}
}
