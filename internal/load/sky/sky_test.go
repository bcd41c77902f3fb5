package sky

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/color/cie"
)

func computed(t testing.TB, elevation, turbidity float64) *Sky {
	t.Helper()
	s, err := Compute(t.Context(), Options{elevation, turbidity}, 2)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// xyz returns the colour of values that are evenly spaced from 380 to 780 nm.
func xyz(values []float32) cie.Triple {
	return cie.XYZ(func(lambda float64) float64 {
		i, t := locate((lambda-380)/400*float64(len(values)-1), len(values))
		return lerp(float64(values[i]), float64(values[i+1]), t)
	})
}

func rgb(values []float32) cie.Triple { return cie.Rec709().Apply(xyz(values)) }

// lux returns the illuminance of level ground.
func lux(s *Sky, elevation float64) float64 {
	irradiance := make([]float32, Bands)
	for i, light := range s.Radiance[:len(s.Radiance)/2] {
		irradiance[i%Bands] += light * float32(math.Sin(2*zenithAngle(i/Bands/width))*math.Pi*math.Pi/(width*height))
	}
	return xyz(irradiance)[1] + xyz(s.Sun[:])[1]*math.Sin(elevation*math.Pi/180)
}

func TestClearNoon(t *testing.T) {
	for _, elevation := range []float64{60, 90} {
		s := computed(t, elevation, 2.5)
		got := lux(s, elevation)
		if !(got >= 90e3) || got > 130e3 {
			t.Errorf("at %g° the ground has %.0f lux", elevation, got)
		}
		if ground := xyz(s.texel(7, height-1))[1]; !(math.Abs(ground/(got*groundAlbedo/math.Pi)-1) <= 0.01) {
			t.Errorf("under %.0f lux the ground has %.0f cd/m²", got, ground)
		}
	}
}

func TestZenithIsBlue(t *testing.T) {
	if c := rgb(computed(t, 40, 2.5).texel(0, 0)); !(c[2] > 1.3*c[1] && c[1] > 1.3*c[0]) {
		t.Errorf("the zenith is %v", c)
	}
}

func TestSunsetIsRedAndTowardsX(t *testing.T) {
	s := computed(t, 1, 2.5)
	west, east := rgb(s.texel(width/2, height/2-2)), rgb(s.texel(0, height/2-2))
	for _, c := range []cie.Triple{rgb(s.Sun[:]), west} {
		if !(c[0] > 2*c[1] && c[1] > 2*c[2]) {
			t.Errorf("%v is not red", c)
		}
	}
	if !(west[0] >= 10*east[0]) {
		t.Errorf("the sky is %v towards the sun and %v opposite", west, east)
	}
}

func TestExtremesAreFiniteAndLit(t *testing.T) {
	for _, o := range []Options{{-10, 1}, {-10, 20}, {0, 20}, {90, 1}, {90, 20}} {
		s := computed(t, o.Elevation, o.Turbidity)
		if low, high := slices.Min(s.Radiance), slices.Max(s.Radiance); !(low > 0 && high < 1e7) {
			t.Errorf("%v: radiance runs from %g to %g", o, low, high)
		}
		if set := slices.Max(s.Sun[:]) == 0; set != (o.Elevation < 0) {
			t.Errorf("%v: the sun is %v", o, s.Sun)
		}
	}
}

func TestThreadsDoNotMatter(t *testing.T) {
	one, err := Compute(t.Context(), Options{10, 4}, 1)
	if two := computed(t, 10, 4); err != nil || one.Sun != two.Sun || !slices.Equal(one.Radiance, two.Radiance) {
		t.Errorf("the skies differ, or: %v", err)
	}
}

func TestComputeRefuses(t *testing.T) {
	for o, want := range map[Options]string{{-11, 2}: "elevation", {math.NaN(), 2}: "elevation", {45, 0}: "turbidity", {45, 21}: "turbidity"} {
		if _, err := Compute(t.Context(), o, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v", o, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Compute(ctx, Options{45, 2}, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("once cancelled: got %v", err)
	}
}

func BenchmarkCompute(b *testing.B) {
	for b.Loop() {
		computed(b, 30, 2.5)
	}
}
