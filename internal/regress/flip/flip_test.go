package flip

import (
	"math"
	"slices"
	"testing"
)

const width, height = 48, 32

func paint(width, height int, value func(x, y, c int) float32) Image {
	img := Image{Width: width, Height: height}
	for c := range img.RGB {
		for i := range width * height {
			img.RGB[c] = append(img.RGB[c], value(i%width, i/width, c))
		}
	}
	return img
}

func tiles(x, y, c int) float32 { return float32((x/6*5+y/4*3+c*7)%11+1) / 12 }

func brightTiles(x, y, c int) float32 {
	v := tiles(x, y, c)
	return 40 * v * v * v * v
}

// The figures are those of the authors' C++ implementation (github.com/NVlabs/flip, 1.6) for the same images.
func TestErrorsMatchTheAuthorsImplementation(t *testing.T) {
	type picture = func(x, y, c int) float32
	shifted := func(p picture) picture { return func(x, y, c int) float32 { return p(x+1, y, c) } }
	lessRed := func(p picture) picture {
		return func(x, y, c int) float32 { return p(x, y, c) * [3]float32{0.8, 1, 1}[c] }
	}
	specked := func(p picture) picture {
		return func(x, y, c int) float32 { return p(x, y, c) * float32(min((x*7+y*13)%29, 1)) }
	}
	for name, c := range map[string]struct {
		flip      func(reference, test Image) []float32
		reference picture
		change    func(picture) picture
		want      [3]float64 // the mean, and pixels (0, 0) and (23, 17)
	}{
		"LDR shifted":  {LDR, tiles, shifted, [3]float64{0.305475, 0.096569, 0.404248}},
		"LDR less red": {LDR, tiles, lessRed, [3]float64{0.226320, 0.082462, 0.257131}},
		"LDR specked":  {LDR, tiles, specked, [3]float64{0.103265, 0.813292, 0.043614}},
		"HDR shifted":  {HDR, brightTiles, shifted, [3]float64{0.442607, 0.213950, 0.656752}},
		"HDR less red": {HDR, brightTiles, lessRed, [3]float64{0.123290, 0.017206, 0.136085}},
		"HDR specked":  {HDR, brightTiles, specked, [3]float64{0.127527, 0.910021, 0.061060}},
	} {
		errors := c.flip(paint(width, height, c.reference), paint(width, height, c.change(c.reference)))
		got := [3]float64{0, float64(errors[0]), float64(errors[17*width+23])}
		for _, e := range errors {
			got[0] += float64(e) / (width * height)
		}
		if !slices.EqualFunc(got[:], c.want[:], func(a, b float64) bool { return math.Abs(a-b) < 1e-4 }) {
			t.Errorf("%s: got %.6f, want %.6f", name, got, c.want)
		}
	}
}

func TestExtremeImagesGiveErrorsInRange(t *testing.T) {
	levels := []float32{0, -1, 1e-44, 1, math.MaxFloat32}
	for _, a := range levels {
		for _, b := range levels {
			dot := func(v float32) Image {
				return paint(3, 1, func(x, _, _ int) float32 { return v * float32(x%2) })
			}
			for _, e := range HDR(dot(a), dot(b)) {
				if inRange := e >= 0 && e <= 1; !inRange || a == b && e != 0 || max(a, b) == 1 && a != b && e == 0 {
					t.Errorf("%v against %v gives %v", a, b, e)
				}
			}
		}
	}
}

func BenchmarkHDR(b *testing.B) {
	reference, test := paint(1024, 768, brightTiles), paint(1024, 768, tiles)
	for b.Loop() {
		HDR(reference, test)
	}
}
