package measured

import (
	"math"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/color/cie"
)

func TestAtInterpolatesAndIsZeroOutside(t *testing.T) {
	s := Spectrum{[]float64{400, 500, 700}, []float64{1, 3, 2}}
	for lambda, want := range map[float64]float64{399: 0, 400: 1, 425: 1.5, 600: 2.5, 700: 2, 701: 0} {
		if got := s.At(lambda); got != want {
			t.Errorf("at %g: got %g, want %g", lambda, got, want)
		}
	}
}

func TestIlluminantsHaveTheirPublishedChromaticities(t *testing.T) {
	for name, want := range map[string][2]float64{
		"a": {0.44757, 0.40745}, "D50": {0.34567, 0.35850}, "D55": {0.33242, 0.34743}, "d65": {0.31271, 0.32902},
		"E": {1.0 / 3, 1.0 / 3}, "F2": {0.37208, 0.37529}, "F7": {0.31292, 0.32933}, "F11": {0.38052, 0.37713},
	} {
		s, err := Illuminant(name)
		c := cie.XYZ(s.At)
		sum := c[0] + c[1] + c[2]
		if x, y := c[0]/sum, c[1]/sum; err != nil || !(math.Hypot(x-want[0], y-want[1]) < 0.001) {
			t.Errorf("%s: got (%.5f, %.5f), %v; want %v", name, x, y, err, want)
		}
	}
}

func TestMetalsCoverTheRangeAndHaveTheirColours(t *testing.T) {
	for name, looksRight := range map[string]func(blue, green, red float64) bool{
		"Gold":     func(b, g, r float64) bool { return b < 0.45 && g > 0.75 && r > 0.9 },
		"copper":   func(b, g, r float64) bool { return b > 0.5 && g < 0.65 && r > 0.9 },
		"silver":   func(b, g, r float64) bool { return min(b, g, r) > 0.97 },
		"aluminum": func(b, g, r float64) bool { return r > 0.9 && r < g && g < b && b < 0.93 },
	} {
		n, k, err := Metal(name)
		if err != nil || min(n.At(380), n.At(780), k.At(380), k.At(780)) <= 0 {
			t.Fatalf("%s does not cover the range: %v", name, err)
		}
		reflectance := func(lambda float64) float64 {
			n, k := n.At(lambda), k.At(lambda)
			return ((n-1)*(n-1) + k*k) / ((n+1)*(n+1) + k*k)
		}
		if b, g, r := reflectance(450), reflectance(550), reflectance(650); !looksRight(b, g, r) {
			t.Errorf("%s reflects %.3f, %.3f and %.3f at 450, 550 and 650 nm", name, b, g, r)
		}
	}
}

func TestGlassesHaveTheirIndicesAtTheDLine(t *testing.T) {
	const lambda2 = 0.5875618 * 0.5875618
	for name, want := range map[string]float64{"bk7": 1.5168, "N-BK7": 1.5168, "SF11": 1.78472, "N-SF11": 1.78472, "fused_silica": 1.4585, "Sapphire": 1.7682} {
		b, c, err := Glass(name)
		n2 := 1.0
		for i := range b {
			n2 += b[i] * lambda2 / (lambda2 - c[i])
		}
		if got := math.Sqrt(n2); err != nil || !(math.Abs(got-want) <= 1e-4) {
			t.Errorf("%s: got %.5f, %v; want %g", name, got, err, want)
		}
	}
}

func TestUnknownNamesListTheKnownOnes(t *testing.T) {
	_, light := Illuminant("D66")
	_, _, metal := Metal("tin")
	_, _, glass := Glass("pane")
	for want, err := range map[string]error{"D65, E, F1,": light, "copper, gold": metal, "BK7, SF11": glass} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
