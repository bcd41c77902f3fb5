package tonemap

import "testing"

// square returns a grey square of some radiance, in the middle of a background of 32×32 pixels.
func square(subject, background, alpha float32) *Radiance {
	const side = 8
	r := flat(background, background, background, alpha)
	for i := range side * side {
		x, y := 16-side/2+i%side, 16-side/2+i/side
		copy(r.RGBA[4*(32*y+x):], []float32{subject, subject, subject, 1})
	}
	return r
}

func TestBlowsOut(t *testing.T) {
	for name, c := range map[string]struct {
		display  Display
		radiance *Radiance
		want     bool
	}{
		"all of it":                     {Display{}, flat(9, 9, 9, 1), true},
		"a subject on black":            {Display{}, square(50, 0, 1), true},
		"a subject on transparency":     {Display{}, square(50, 0, 0), true},
		"a subject on white":            {Display{}, square(50, 90, 1), true},
		"by its exposure":               {Display{Exposure: 6}, flat(0.2, 0.2, 0.2, 1), true},
		"a lamp in a dim room":          {Display{}, square(50, 0.001, 1), false},
		"only the background":           {Display{}, square(0.3, 9, 1), false},
		"a white furnace with no curve": {Display{Tonemap: "linear"}, flat(1, 1, 1, 1), false},
		"within the range of AgX":       {Display{Tonemap: "agx"}, flat(3, 3, 3, 1), false},
		"metered":                       {Display{AutoExposure: true}, flat(9, 9, 9, 1), false},
		"nothing":                       {Display{}, flat(0, 0, 0, 0), false},
	} {
		if got := c.display.BlowsOut(c.radiance); got != c.want {
			t.Errorf("%s: got %t", name, got)
		}
	}
}
