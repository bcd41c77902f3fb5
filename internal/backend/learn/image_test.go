package learn

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// measureEven returns the relative variance of a pilot whose pixels are all alike.
func measureEven(mean, spread vec.Vec4) float64 {
	const side = 4
	pixels := slices.Repeat([]film.Pixel{{Mean: mean, Spread: spread, Samples: pilotSamples, Rays: pilotSamples}}, side*side)
	half := film.Film{Pixels: res.NewBuf(res.NewPool(), pixels)}
	return measure(&path.Job{Width: side, Height: side}, [2]film.Film{half, half}).variance[0]
}

func TestNoiseCountsMostInTheDarkChannelOfAColour(t *testing.T) {
	red := vec.V4(0.9, 0, 0, 1)
	inRed, inGreen := measureEven(red, vec.V4(1, 0, 0, 0)), measureEven(red, vec.V4(0, 1, 0, 0))
	const want = (0.9*0.9 + 0.1*0.1) / (0.1 * 0.1) // each channel's square, plus that of the dark level
	if ratio := inGreen / inRed; !(math.Abs(ratio/want-1) < 1e-3) {
		t.Errorf("noise in green counts %v times as much as in red, want %v", ratio, want)
	}
}

func TestTheDarkLevelFollowsOnlyAnImageThatIsFarFromTheDefaultExposure(t *testing.T) {
	for _, c := range []struct {
		name   string
		levels []float64
		want   float64
	}{
		{"well exposed", []float64{0.01, 0.1, 0.2, 0.3}, 0.1},
		{"dim", []float64{0.001, 0.001, 0.001, 0.001}, 0.004},
		{"bright", []float64{800, 800, 800, 800}, 200},
		{"bright, before a black background", []float64{0, 0, 0, 0, 0, 0, 0, 800}, 200},
		{"black", []float64{0, 0}, 1e-15},
	} {
		if got := darkLevel(c.levels); got != c.want {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestFirefliesAreToldFromNoise(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	variances := make([]float64, fewestPixels)
	for i := range len(variances) / 2 { // the rest is background
		variances[i] = random.ExpFloat64()
	}
	if ruledByFireflies(variances) {
		t.Error("even noise is taken for fireflies")
	}
	if variances[7], variances[99] = fewestPixels/3, fewestPixels/3; !ruledByFireflies(variances) {
		t.Error("two pixels with most of the variance are missed")
	}
	// A hundredth of an exponential distribution lies above ln 100.
	if clampFireflies(variances); math.Abs(slices.Max(variances)-math.Log(100)) > 0.3 {
		t.Errorf("after clamping, the highest variance is %v", slices.Max(variances))
	}
}
