package tonemap

import (
	"math"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
)

func TestNeutralKeepsABaseColourUnderItsReflection(t *testing.T) {
	for in, want := range map[vec.Vec3]vec.Vec3{
		vec.V3(0.54, 0.24, 0.14): vec.V3(0.5, 0.2, 0.1),
		vec.Splat3(0.04):         vec.Splat3(0.01),
		vec.Splat3(1):            vec.Splat3(1 - 0.24*0.24/0.44),
		vec.V3(1e9, 0, 0):        vec.Splat3(1),
	} {
		if got := neutral(in); !(got.Sub(want).Length() <= 1e-5) {
			t.Errorf("%v becomes %v, want %v", in, got, want)
		}
	}
}

func TestDevelopGivesSRGBWithStraightAlpha(t *testing.T) {
	got := develop(t, Display{Exposure: 1, Tonemap: "linear"}, row(0.125, 0.25, -1, 0.5, 9, 9, 9, 0))
	if want := []uint8{188, 255, 0, 128, 0, 0, 0, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestMeterIgnoresBlackAndLamps(t *testing.T) {
	rgba := slices.Concat(slices.Repeat([]float32{0, 0, 0, 1}, 500), slices.Repeat([]float32{180, 180, 180, 1}, 200), []float32{1e9, 1e9, 1e9, 1})
	if got := Meter(rgba); !(math.Abs(got-math.Log2(0.001)) <= 1e-4) {
		t.Errorf("the exposure is %v stops", got)
	}
	if got := Meter(make([]float32, 16)); got != 0 {
		t.Errorf("an empty image gets %v stops", got)
	}
}

func TestFilmicCurvesKeepGreyGreyAndRiseToWhite(t *testing.T) {
	for _, name := range []string{"agx", "aces"} {
		curve, _ := ByName(name)
		previous := float32(-1)
		for stop := -8.0; stop <= 4; stop += 0.25 {
			got := curve(vec.Splat3(float32(math.Exp2(stop))))
			if got.Y <= previous || !(got.Sub(vec.Splat3(got.Y)).Length() <= 0.002) {
				t.Errorf("%s maps 2^%v to %v, after %v", name, stop, got, previous)
			}
			previous = got.Y
		}
		if grey := curve(vec.Splat3(0.18)).Y; previous < 0.98 || !(grey >= 0.2) || grey > 0.23 {
			t.Errorf("%s shows middle grey at %v and 16 at %v", name, grey, previous)
		}
	}
}
