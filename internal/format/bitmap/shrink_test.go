package bitmap

import (
	"math"
	"slices"
	"testing"
)

func TestShrinkingAveragesAreasInLinearLight(t *testing.T) {
	const black, white = 0x00000000, 0xffffffff
	for name, test := range map[string]struct {
		from    Bitmap
		maxSide int
		isSRGB  bool
		want    []uint32
	}{
		"linear":              {Bitmap{Width: 2, Height: 2, Texels: []uint32{black, white, white, black}}, 1, false, []uint32{0x80808080}},
		"sRGB, but for alpha": {Bitmap{Width: 2, Height: 2, Texels: []uint32{black, white, white, black}}, 1, true, []uint32{0x80bcbcbc}},
		"thirds across":       {Bitmap{Width: 3, Height: 1, Texels: []uint32{black, white, white}}, 2, false, []uint32{0x55555555, white}},
		"thirds down":         {Bitmap{Width: 1, Height: 3, Texels: []uint32{white, white, black}}, 2, false, []uint32{white, 0x55555555}},
		"16 bits":             {Bitmap{Width: 2, Height: 1, Wide: true, Texels: []uint32{0x00020010, 0x00040020, 0x00040030, 0x00080060}}, 1, false, []uint32{0x00030020, 0x00060040}},
	} {
		if got := test.from.Shrink(test.maxSide, test.isSRGB); !slices.Equal(got.Texels, test.want) {
			t.Errorf("%s: got %08x, want %08x", name, got.Texels, test.want)
		}
	}
}

func TestShrinkingKeepsTheProportionsAndTheMean(t *testing.T) {
	mean := func(b *Bitmap) (sum float64) {
		for _, value := range channels(b) {
			sum += float64(value)
		}
		return sum / float64(4*b.Width*b.Height)
	}
	b := load(t, "formats/rgba8-interlaced.png")
	for maxSide, height := range map[int]int{1: 1, 5: 3, 7: 4, 18: 10} {
		small := b.Shrink(maxSide, false)
		if near := math.Abs(mean(small)-mean(b)) <= 0.5; !near || small.Width != maxSide || small.Height != height || len(small.Texels) != maxSide*height {
			t.Errorf("at %d: %dx%d in %d words with a mean of %g, want %g", maxSide, small.Width, small.Height, len(small.Texels), mean(small), mean(b))
		}
	}
	if b.Shrink(0, true) != b || b.Shrink(19, true) != b {
		t.Error("an image that was small enough was copied")
	}
}

func TestMeasureAgreesWithDecode(t *testing.T) {
	for _, name := range append(fixtures(t, "*"), "patches-etc1s.ktx2") {
		if size, b := Measure(read(t, name)), load(t, name); size.Width != b.Width || size.Height != b.Height || size.Bytes() != 4*len(b.Texels) {
			t.Errorf("%s: measured %+v, but it is %dx%d in %d words", name, size, b.Width, b.Height, len(b.Texels))
		}
	}
}
