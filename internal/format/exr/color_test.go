package exr

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

var acesAP0 = &Chromaticities{{0.7347, 0.2653}, {0, 1}, {0.0001, -0.077}, {0.32168, 0.33767}}

// onePixel returns an image with the channels that names lists.
func onePixel(c *Chromaticities, names string, values ...float32) *Image {
	img := filled(1, 1, func(i int) float32 { return values[i] }, strings.Fields(names)...)
	img.Chromaticities = c
	return img
}

func TestRGB(t *testing.T) {
	cieXYZ := &Chromaticities{{1, 0}, {0, 1}, {0, 0}, {1.0 / 3, 1.0 / 3}}
	inf := float32(math.Inf(1))
	tests := []struct {
		name string
		img  *Image
		want []float32
	}{
		{"R, G and B come before Y and layers", onePixel(nil, "A.B A.G A.R B G R Y", 9, 9, 9, 3, 2, 1, 9), []float32{1, 2, 3}},
		{"luminance is gray in any space", onePixel(cieXYZ, "A Y", 1, 5), []float32{5, 5, 5}},
		{"luminance and chroma", decoded(t, fixture(t, "orange-chroma.exr")), []float32{2, 1, 0.25}},
		{"chroma does not ring below zero", onePixel(nil, "BY RY Y", -1.1, -1.1, 0.7152), []float32{0, 1, 0}},
		{"the first layer with colour", onePixel(nil, "N.X N.Y N.Z a.B a.G a.R b.Y", 9, 9, 9, 3, 2, 1, 9), []float32{1, 2, 3}},
		{"Combined comes before other passes", onePixel(nil, "V.AO.B V.AO.G V.AO.R V.Combined.B V.Combined.G V.Combined.R", 9, 9, 9, 3, 2, 1), []float32{1, 2, 3}},
		{"white is adapted", onePixel(acesAP0, "R G B", 1, 1, 1), []float32{1, 1, 1}},
		{"ACES red", onePixel(acesAP0, "R G B", 1, 0, 0), []float32{2.5217, -0.2765, -0.0154}},
		{"XYZ is not adapted", onePixel(cieXYZ, "R G B", 0.95046, 1, 1.08906), []float32{1, 1, 1}},
		{"infinity does not spread", onePixel(acesAP0, "R G B", inf, inf, 1), []float32{inf, inf, 1}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			r, g, b, err := test.img.RGB()
			if err != nil {
				t.Fatal(err)
			}
			for i := range test.img.Width * test.img.Height {
				if got := []float32{r[i], g[i], b[i]}; !cmp.Equal(got, test.want, cmpopts.EquateApprox(0, 1e-3)) {
					t.Fatalf("pixel %d: got %v, want %v", i, got, test.want)
				}
			}
		})
	}
}

func TestRGBCopiesOnlyToConvert(t *testing.T) {
	for c, wantShared := range map[*Chromaticities]bool{nil: true, &rec709: true, acesAP0: false} {
		img := onePixel(c, "R G B", 1, 2, 3)
		r, _, _, err := img.RGB()
		if stored := img.Channel("R"); err != nil || (&r[0] == &stored[0]) != wantShared || stored[0] != 1 {
			t.Errorf("%v: got %v, %v from %v", c, r, err, stored)
		}
	}
}

func TestRGBRefuses(t *testing.T) {
	nan := float32(math.NaN())
	const noColor, noSpace = "there is no colour", "not those of a colour space"
	for img, want := range map[*Image]string{
		onePixel(nil, "G Z", 1, 1):                    noColor,
		onePixel(nil, "RY Y", 1, 1):                   noColor,
		onePixel(&Chromaticities{}, "R G B", 1, 1, 1): noSpace,
		onePixel(&Chromaticities{{0.1, 0.1}, {0.2, 0.2}, {0.4, 0.4}, {0.3, 0.3}}, "BY RY Y", 1, 1, 1):                     noSpace,
		decoded(t, encoded(t, onePixel(&Chromaticities{{nan, 0.33}, rec709[1], rec709[2], rec709[3]}, "R G B", 1, 1, 1))): noSpace,
	} {
		if _, _, _, err := img.RGB(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", img, err, want)
		}
	}
}
