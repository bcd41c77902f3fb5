package tonemap

import (
	"math"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/color"
)

var curveNames = []string{"neutral", "agx", "aces", "linear"}

func row(rgba ...float32) *Radiance { return &Radiance{Width: len(rgba) / 4, Height: 1, RGBA: rgba} }

func flat(r, g, b, a float32) *Radiance {
	return &Radiance{Width: 32, Height: 32, RGBA: slices.Repeat([]float32{r, g, b, a}, 32*32)}
}

func develop(t *testing.T, d Display, r *Radiance) []uint8 {
	t.Helper()
	picture, err := d.Develop(r)
	if err != nil {
		t.Fatal(err)
	}
	return picture.Pix
}

func TestABackdropIsExactUnderAnyDisplay(t *testing.T) {
	for name, want := range map[string][]uint8{
		"White": {255, 255, 255, 255}, "black": {0, 0, 0, 255}, "#0180fE": {1, 128, 254, 255}, "#1a3": {17, 170, 51, 255}, "f5f0e8": {245, 240, 232, 255},
	} {
		for _, curve := range curveNames {
			got := develop(t, Display{Exposure: -3, Tonemap: curve, Backdrop: name, Dither: true}, flat(0, 0, 0, 0))
			if !slices.Equal(got, slices.Repeat(want, 32*32)) {
				t.Errorf("%s under %s starts %v, want only %v", name, curve, got[:16], want)
			}
		}
	}
	for _, name := range []string{"whit", "#12345", "123", "#gggggg", "1,1,1"} {
		if (Display{Backdrop: name}).Check() == nil {
			t.Errorf("%q is taken for a colour", name)
		}
	}
}

func TestAnEdgeLiesBetweenTheSubjectAndTheBackdrop(t *testing.T) {
	for _, curve := range curveNames {
		for _, backdrop := range []string{"white", "gray", "black", "navy"} {
			for _, radiance := range []float32{0.02, 0.25, 1, 30} {
				var rgba []float32
				for i := range 9 {
					a := float32(i) / 8
					rgba = append(rgba, a*radiance, a*radiance, a*radiance, a)
				}
				got := develop(t, Display{Tonemap: curve, Backdrop: backdrop}, row(rgba...))
				if alone := develop(t, Display{Tonemap: curve}, row(rgba[32:]...)); !slices.Equal(got[32:], alone) {
					t.Errorf("%s changes an opaque pixel from %v to %v", backdrop, alone, got[32:])
				}
				for i, v := range got {
					if behind, subject := got[i%4], got[32+i%4]; v < min(behind, subject) || v > max(behind, subject) {
						t.Errorf("%v on %s under %s: the edge has %d, between %d and %d", radiance, backdrop, curve, v, behind, subject)
					}
				}
			}
		}
	}
}

func TestGlassTintsTheBackdropAndKeepsItsHighlights(t *testing.T) {
	r := row(0, 0, 0, 0.5, 50, 50, 50, 0.08)
	r.Transmittance = [3][]float32{{1, 0.92}, {0.5, 0.92}, {-0.01, 0.92}}
	if got, want := develop(t, Display{Backdrop: "white"}, r)[:4], []uint8{255, 188, 0, 255}; !slices.Equal(got, want) {
		t.Errorf("orange glass on white is %v, want %v", got, want)
	}
	if got, want := develop(t, Display{Backdrop: "black"}, r)[4:], []uint8{255, 255, 255, 255}; !slices.Equal(got, want) {
		t.Errorf("a highlight on black is %v, want %v", got, want)
	}
}

func TestDitheringKeepsEveryLevelExact(t *testing.T) {
	for level := range 256 {
		v := float32(color.DecodeSRGB(float64(level)/255)) * 1.0002
		got := develop(t, Display{Tonemap: "linear", Dither: true}, flat(v, v, v, 1))
		if l := uint8(level); !slices.Equal(got, slices.Repeat([]uint8{l, l, l, 255}, 32*32)) {
			t.Errorf("level %d is dithered: %v", level, got[:16])
		}
	}
}

func TestDitheringKeepsTheMeanBetweenLevels(t *testing.T) {
	for level := 0.0; level < 255; level += 3.37 {
		v, a := float32(color.DecodeSRGB(level/255)), float32(max(level, 1)/255)
		got := develop(t, Display{Tonemap: "linear", Dither: true}, flat(v*a, v*a, v*a, a))
		var grey, alpha float64
		for p := range slices.Chunk(got, 4) {
			grey, alpha = grey+float64(p[0])/(32*32), alpha+float64(p[3])/(32*32)
		}
		if within := max(math.Abs(grey-level), math.Abs(alpha-max(level, 1))) <= ditherMargin+0.01; !within {
			t.Errorf("level %.2f has the mean %.2f, and as alpha %.2f", level, grey, alpha)
		}
	}
}
