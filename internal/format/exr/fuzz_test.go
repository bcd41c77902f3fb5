package exr

import (
	"errors"
	"image"
	"maps"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/format/exr/codec"
)

func FuzzDecode(f *testing.F) {
	for _, name := range []string{
		"half-none.exr", "mixed-zip-offset.exr", "piz.exr", "tiled.exr", "parts.exr", "parts-tiled.exr",
		"deep.exr", "orange-chroma.exr", "mixed-pxr24.exr", "layers-dwaa.exr",
	} {
		f.Add(fixture(f, name))
	}
	f.Add(encoded(f, &Image{Width: 1, Height: 1, Channels: filled(1, 1, ramp, "R", "G", "B").Channels, Chromaticities: acesAP0}))
	f.Fuzz(func(t *testing.T, file []byte) {
		h, err := readHeader(&cursor{rest: file})
		if err == nil && h.checkLimits() == nil && max(area(h.dataWindow), area(h.displayWindow)) > 1<<16 {
			t.Skip("within the limits, but slow")
		}
		img, err := Decode(file, 0)
		if err != nil {
			if !errors.As(err, new(FormatError)) && !errors.As(err, new(UnsupportedError)) {
				t.Fatalf("got a %T: %v", err, err)
			}
			return
		}
		if r, g, b, err := img.RGB(); err == nil {
			img.Channels = append(img.Channels, Channel{Pixels: r}, Channel{Pixels: g}, Channel{Pixels: b})
		}
		for _, c := range img.Channels {
			if len(c.Pixels) != img.Width*img.Height {
				t.Errorf("%d values for %dx%d pixels", len(c.Pixels), img.Width, img.Height)
			}
		}
	})
}

// FuzzBlock goes straight to the codecs, with no offsets or lengths in the way. A decoder that has seen
// any block, of any size, must still read a sound one as a new decoder does.
func FuzzBlock(f *testing.F) {
	type sample struct {
		h *header
		chunk
	}
	var samples []sample
	for i, name := range slices.Sorted(maps.Keys(codecFixtures)) {
		file := fixture(f, name)
		h, _ := readHeader(&cursor{rest: file})
		_, chunks := layout(f, file)
		samples = append(samples, sample{h, chunks[0]})
		for _, c := range []chunk{chunks[0], chunks[len(chunks)-1]} {
			f.Add(uint8(i), uint8(c.block.Min.Y), uint8(c.block.Dx()-1), uint8(c.block.Dy()-1), c.data)
		}
	}
	f.Fuzz(func(t *testing.T, which, top, width, height uint8, packed []byte) {
		s := samples[int(which)%len(samples)]
		used := codec.NewDecoder(s.h.compression, s.h.channels)
		_, _ = used.Decode(packed, image.Rect(0, 0, int(width%64)+1, int(height%64)+1).Add(image.Pt(0, int(top))))

		got, err := used.Decode(s.data, s.block)
		if err != nil {
			t.Fatal(err)
		}
		want, err := codec.NewDecoder(s.h.compression, s.h.channels).Decode(s.data, s.block)
		if err != nil || len(want) == 0 {
			t.Fatalf("a new decoder gives %d channels: %v", len(want), err)
		}
		for i := range want {
			a, b := newCanvas(want[i].Bounds), newCanvas(want[i].Bounds)
			a.draw(&got[i])
			b.draw(&want[i])
			if !slices.Equal(a.values, b.values) {
				t.Errorf("channel %s depends on the block before", want[i].Name)
			}
		}
	})
}
