package rgbe

import (
	"errors"
	"testing"
)

func FuzzDecode(f *testing.F) {
	f.Add([]byte("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\nEXPOSURE=2\n\n-Y 1 +X 8\n\x02\x02\x00\x08\x85\x07\x03\x01\x02\x03\x88\x00\x88\x00\x88\x88"))
	f.Add([]byte("#?RGBE\r\n\r\n-X 2 +Y 3\r\n\x09\x00\x00\x88\x01\x01\x01\x02\xff\xff\xff\xff\x01\x01\x01\x02"))
	f.Fuzz(func(t *testing.T, file []byte) {
		if h, _, err := readHeader(file); err == nil && h.width*h.height > 1<<18 {
			t.Skip("within the limits, but slow")
		}
		width, height, pixels, err := Decode(file)
		if err != nil && !errors.As(err, new(FormatError)) && !errors.As(err, new(UnsupportedError)) {
			t.Fatalf("got a %T: %v", err, err)
		}
		if len(pixels) != width*height {
			t.Fatalf("%d values for %dx%d pixels", len(pixels), width, height)
		}
		for i, p := range pixels {
			if !p.IsFinite() || min(p.X, p.Y, p.Z) < 0 {
				t.Fatalf("pixel %d is %v", i, p)
			}
		}
	})
}
