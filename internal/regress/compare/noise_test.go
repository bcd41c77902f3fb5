package compare

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestNoiseIsNoDifference(t *testing.T) {
	for name, l := range map[string]light{
		"black":              constant(0),
		"noise-free":         constant(0.3),
		"plain noise":        wall,
		"rare fireflies":     wall.withFireflies(1e-4, 0.5),
		"a caustic":          wall.withFireflies(1.0/256, 2),
		"a caustic on black": constant(0).withFireflies(1.0/256, 1),
		"a faint caustic":    constant(1).withFireflies(1.0/100, 0.02),
		"a thin veil":        veil(0.01),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			// The first and third share a seed.
			images := []*Image{l.render(512, 0), l.render(32, 1), l.render(32, 0), l.render(4, 2), l.render(1, 3), l.render(1, 4)}
			for i, a := range images {
				for _, b := range images[i+1:] {
					for variant, p := range map[string][2]*Image{"as is": {a, b}, "swapped": {b, a}, "first bare": {a.bare(), b}, "second bare": {a, b.bare()}} {
						r := Result{Same: true} // FLIP would take most of the time
						r.judgeAlpha(p[0], p[1])
						if r.judgeNoise(p[0], p[1]); !r.Same {
							t.Errorf("%d and %d samples, %s: %s", a.samples, b.samples, variant, r.Message)
						}
					}
				}
			}
		})
	}
}

// The reference finds the same light in every sample, as with a guide. The test image finds it by luck.
func TestABetterSampledReferenceRaisesNoFalseAlarm(t *testing.T) {
	reference, lucky := constant(0.1).withFireflies(0.5, 1).render(512, 0), constant(0.1).withFireflies(0.08, 1)
	for seed := range uint64(4) {
		if r := Compare(reference, lucky.render(32, 1+seed), Limits{}); !r.Same {
			t.Errorf("seed %d: %s", seed, r.Message)
		}
	}
	if r := Compare(reference, lucky.scaled(object, 0.6).render(32, 1), Limits{}); r.Same {
		t.Errorf("a change passed, with %+v", r.Noise)
	}
}

func TestOnePixelThatOnlyAGuideHasLitIsNoDifference(t *testing.T) {
	spot := func(side int) light {
		return func(x, y int, r *rand.Rand) (float64, float64) {
			if x < side && y < side {
				return 1 + r.Float64(), 1
			}
			return 0.1 * r.Float64(), 1
		}
	}
	test := spot(0).render(32, 1)
	for _, c := range []struct {
		side    int
		learned string
		same    bool
	}{{1, "true", true}, {4, "true", false}, {1, "", false}} {
		reference := spot(c.side).render(512, 0)
		reference.Settings = map[string]string{"metatron/learned": c.learned}
		if r := Compare(reference, test, Limits{}); r.Same != c.same {
			t.Errorf("%+v: %s", c, r.Message)
		}
	}
}

// A pixel that nearly always sees the light has a small variance, and yet one or two samples can all miss it.
func TestOneOrTwoSamplesRaiseNoFalseAlarm(t *testing.T) {
	var lit light = func(_, _ int, r *rand.Rand) (float64, float64) {
		if r.Float64() < 0.02 {
			return 0, 0
		}
		return 1, 1
	}
	reference := lit.render(256, 0)
	for samples := 1; samples <= 3; samples++ {
		for seed := range uint64(4) {
			if r := Compare(reference, lit.render(samples, 1+seed), Limits{}); !r.Same || !strings.Contains(r.Warnings[0], "cannot show") {
				t.Errorf("%d samples, seed %d: %s, with warnings %q", samples, seed, r.Message, r.Warnings)
			}
		}
		if r := Compare(reference, lit.scaled(object, 0.5).render(samples, 1), Limits{}); r.Same {
			t.Errorf("%d samples: half the light passed, with %+v", samples, r.Noise)
		}
	}
}

func TestPixelsMayHaveFewerSamplesThanRecorded(t *testing.T) {
	l := wall.withFireflies(1.0/256, 0.5)
	reference := l.render(512, 0)
	for seed := range uint64(8) {
		adaptive := simulate(l, 512, 1+seed, func(x, _ int) int { return 32 << (x / 10) })
		if r := Compare(reference, FromRender(adaptive), Limits{}); !r.Same {
			t.Errorf("seed %d: %s", seed, r.Message)
		}
	}
	changed := simulate(wall.scaled(object, 1.2), 512, 1, func(x, _ int) int { return 32 << (x / 10) })
	if r := Compare(wall.render(512, 0), FromRender(changed), Limits{}); r.Same {
		t.Errorf("a change of 20%% passed, with %+v", r.Noise)
	}
}

// Stratified samples find a path of probability 1/n exactly once in n, which independent ones would not.
func TestPerfectStratificationIsNoDifference(t *testing.T) {
	stratified := func(samples int, seed uint64) *Image {
		const side, strata = 160, 64
		r, img := rand.New(rand.NewPCG(seed, 1)), blank(side, side)
		img.samples = samples
		for i := range img.mean[0] {
			if r.IntN(strata) < samples {
				img.mean[0][i] = strata / float32(samples)
			}
		}
		img.variance = [3][]float32{slices.Clone(img.mean[0]), img.mean[1], img.mean[2]}
		for i, v := range img.mean[0] {
			img.variance[0][i] = v * v
		}
		return img
	}
	for _, samples := range []int{4, 16, 32} {
		if r := Compare(stratified(64, 0), stratified(samples, 1), Limits{}); !r.Same {
			t.Errorf("%d samples: %s", samples, r.Message)
		}
	}
}

func TestChangesAreFoundAndPlaced(t *testing.T) {
	fireflies, pixel, wire := wall.withFireflies(1e-4, 0.5), Region{7, 40, 1, 1}, Region{4, 9, 40, 1}
	reference, darker := wall.render(512, 0), wall.scaled(object, 0.95).render(64, 1)
	for name, c := range map[string]struct {
		reference, test *Image
		where           Region
	}{
		"5% darker":                 {reference, darker, object},
		"the reference is shorter":  {darker, reference, object},
		"the reference is bare":     {reference.bare(), wall.scaled(object, 0.85).render(64, 1), object},
		"the test image is bare":    {reference, darker.bare(), object},
		"among fireflies":           {fireflies.render(512, 0), fireflies.scaled(object, 1.05).render(64, 1), object},
		"1% with the same seed":     {wall.render(16, 0), wall.scaled(object, 1.01).render(16, 0), object},
		"a caustic is lost":         {wall.withFireflies(1.0/256, 1).render(512, 0), wall.render(64, 1), Region{0, 0, side, side}},
		"a wire":                    {reference, wall.scaled(wire, 0.7).render(64, 1), wire},
		"one pixel":                 {reference, wall.scaled(pixel, 0).render(64, 1), pixel},
		"1% without noise":          {constant(1).render(64, 0), constant(1).scaled(pixel, 1.01).render(64, 1), pixel},
		"a faint glow in the black": {constant(0).render(64, 0), constant(1e-9).render(16, 1), Region{0, 0, side, side}},
	} {
		t.Run(name, func(t *testing.T) {
			r := Compare(c.reference, c.test, Limits{})
			if r.Same || r.Test != "statistical" {
				t.Fatalf("%s: %s, with %+v", r.Test, r.Message, r.Noise)
			}
			at := *r.Region
			if at.X >= c.where.X+c.where.Width || c.where.X >= at.X+at.Width || at.Y >= c.where.Y+c.where.Height || c.where.Y >= at.Y+at.Height {
				t.Errorf("found in %v, not %v", at, c.where)
			}
		})
	}
}

func TestTooMuchNoiseIsAWarning(t *testing.T) {
	for samples, want := range map[int]bool{1: true, 8: true, 128: false} {
		r := Compare(wall.render(256, 0), wall.render(samples, 1), Limits{})
		if got := strings.Contains(strings.Join(r.Warnings, ""), "too noisy"); got != want {
			t.Errorf("%d samples: warnings %q with %+v", samples, r.Warnings, r.Noise)
		}
	}
}

func TestHeatMapShowsTheChangeAndNotTheNoise(t *testing.T) {
	heat := Compare(wall.render(256, 0), wall.scaled(object, 1.2).render(32, 1), Limits{}).HeatMap()
	if inside, _, _, _ := heat.At(20, 28).RGBA(); inside < 0xf000 {
		t.Errorf("the change is %v", heat.At(20, 28))
	}
	if outside, _, _, _ := heat.At(42, 5).RGBA(); outside > 0x5000 {
		t.Errorf("the noise is %v", heat.At(42, 5))
	}
}
