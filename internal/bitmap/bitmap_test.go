package bitmap

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"testing"
)

func TestEveryKindOfPNGGivesStraightRGBA(t *testing.T) {
	box := image.Rect(0, 0, 3, 2)
	for name, test := range map[string]struct {
		img   draw.Image
		color color.Color
		want  uint32
	}{
		"RGB":                  {image.NewRGBA(box), color.RGBA{1, 2, 3, 255}, 0xff030201},
		"RGBA":                 {image.NewNRGBA(box), color.NRGBA{1, 2, 3, 0}, 0x00030201},
		"grey":                 {image.NewGray(box), color.Gray{7}, 0xff070707},
		"16-bit grey":          {image.NewGray16(box), color.Gray16{0x80ff}, 0xff808080},
		"16-bit RGBA":          {image.NewNRGBA64(box), color.NRGBA64{0x0101, 0x0202, 0x0303, 0}, 0x00030201},
		"a palette with alpha": {image.NewPaletted(box, color.Palette{color.NRGBA{9, 8, 7, 6}}), color.Black, 0x06070809},
	} {
		for i := range 6 {
			test.img.Set(i%3, i/3, test.color)
		}
		var file bytes.Buffer
		if err := png.Encode(&file, test.img); err != nil {
			t.Fatal(err)
		}
		got, err := Decode(file.Bytes())
		if err != nil || got.Width != 3 || got.Height != 2 || got.Texels[5] != test.want {
			t.Errorf("%s: got %v, %v; want %x", name, got, err, test.want)
		}
	}
}

func TestJPEGDecodesAndItsTruncationsAreErrors(t *testing.T) {
	img := image.NewRGBA(image.Rect(0, 0, 9, 9))
	draw.Draw(img, img.Bounds(), image.NewUniform(color.RGBA{200, 100, 50, 255}), image.Point{}, draw.Src)
	var file bytes.Buffer
	if err := jpeg.Encode(&file, img, &jpeg.Options{Quality: 100}); err != nil {
		t.Fatal(err)
	}
	if got, err := Decode(file.Bytes()); err != nil || got.Texels[80] != 0xff3264c8 {
		t.Errorf("got %v, %v", got, err)
	}
	for size := range file.Len() {
		if _, err := Decode(file.Bytes()[:size]); err == nil {
			t.Fatalf("%d of %d bytes were accepted", size, file.Len())
		}
	}
}
