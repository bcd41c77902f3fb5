package cie

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

func TestBlackbodiesLieOnThePlanckianLocus(t *testing.T) {
	for kelvin, want := range map[float64][2]float64{2000: {0.5267, 0.4133}, 2856: {0.4476, 0.4074}, 6500: {0.3135, 0.3237}, 10000: {0.2807, 0.2884}} {
		c := XYZ(Planck(kelvin))
		sum := c[0] + c[1] + c[2]
		if got := [2]float64{c[0] / sum, c[1] / sum}; !cmp.Equal(got, want, cmpopts.EquateApprox(0, 0.001)) {
			t.Errorf("%g K: got %v, want %v", kelvin, got, want)
		}
	}
}

func TestMatrices(t *testing.T) {
	identity := diagonal(Triple{1, 1, 1})
	rec709 := FromXYZ([4][2]float64{{0.64, 0.33}, {0.3, 0.6}, {0.15, 0.06}, {0.3127, 0.329}})
	d65, d50 := Triple{0.95047, 1, 1.08883}, Triple{0.96422, 1, 0.82521}
	for name, test := range map[string]struct{ got, want Matrix }{
		"XYZ is its own space":      {FromXYZ([4][2]float64{{1, 0}, {0, 1}, {0, 0}, {1.0 / 3, 1.0 / 3}}), identity},
		"Rec. 709 is sRGB's matrix": {rec709.Inverse(), Matrix{{0.4124, 0.2126, 0.0193}, {0.3576, 0.7152, 0.1192}, {0.1805, 0.0722, 0.9505}}},
		"Bradford from D65 to D50":  {Adaptation(d65, d50), Matrix{{1.0478, 0.0295, -0.0092}, {0.0229, 0.9905, 0.0150}, {-0.0501, -0.0170, 0.7521}}},
		"adapting back undoes it":   {Adaptation(d50, d65).Mul(Adaptation(d65, d50)), identity},
	} {
		if diff := cmp.Diff(test.want, test.got, cmpopts.EquateApprox(0, 1e-4)); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}
