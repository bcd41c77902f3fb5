package bitmap

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func read(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func load(t testing.TB, name string) *Bitmap {
	t.Helper()
	b, err := Decode(read(t, name))
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return b
}

// fixtures returns the names of the images in testdata/formats that match a pattern.
func fixtures(t testing.TB, pattern string) (names []string) {
	t.Helper()
	paths, _ := filepath.Glob("testdata/formats/" + pattern + ".rgba")
	if len(paths) == 0 {
		t.Fatalf("no fixture matches %s", pattern)
	}
	for _, path := range paths {
		names = append(names, "formats/"+strings.TrimSuffix(filepath.Base(path), ".rgba"))
	}
	return names
}

// channels lists R, G, B and A of every texel.
func channels(b *Bitmap) (values []int) {
	for _, w := range b.Texels {
		if b.Wide {
			values = append(values, int(w&0xffff), int(w>>16))
		} else {
			values = append(values, int(w&255), int(w>>8&255), int(w>>16&255), int(w>>24))
		}
	}
	return values
}

func TestTexelsMatchTheReferenceLibraries(t *testing.T) {
	for _, test := range []struct {
		pattern, mime string
		tolerance     int // of colour; alpha is always exact
	}{
		{"*.png", "image/png", 0},
		{"lossless*.webp", "image/webp", 0},
		{"lossy*.webp", "image/webp", 1}, // the matrix is rounded differently
		{"*.jpg", "image/jpeg", 3},       // T.81 lets an inverse DCT be off by 1, and Cb counts 1.77 times
	} {
		for _, name := range fixtures(t, test.pattern) {
			t.Run(name, func(t *testing.T) {
				b, reference := load(t, name), read(t, name+".rgba")
				if b.Width != 19 || b.Height != 11 || b.Format != test.mime || b.Wide != strings.Contains(name, "16") || 4*len(b.Texels) != len(reference) {
					t.Fatalf("%dx%d %s, wide %t, in %d words", b.Width, b.Height, b.Format, b.Wide, len(b.Texels))
				}
				for i, got := range channels(b) {
					want := int(reference[i])
					if b.Wide {
						want = int(binary.BigEndian.Uint16(reference[2*i:]))
					}
					if got != want && (i%4 == 3 || max(got-want, want-got) > test.tolerance) {
						t.Fatalf("texel %d, channel %d is %d, want %d", i/4, i%4, got, want)
					}
				}
			})
		}
	}
}

func TestEveryEncodingOfOnePictureLooksAlike(t *testing.T) {
	want := channels(load(t, "patches.png"))
	for name, test := range map[string]struct {
		mime      string
		meanError float64
	}{
		"patches-lossless.webp": {"image/webp", 0},
		"patches-lossy.webp":    {"image/webp", 2},
		"patches-uastc.ktx2":    {"image/ktx2", 2},
		"patches-etc1s.ktx2":    {"image/ktx2", 6},
	} {
		b, sum := load(t, name), 0
		for i, got := range channels(b) {
			sum += max(got-want[i], want[i]-got)
		}
		if mean := float64(sum) / float64(len(want)); b.Format != test.mime || b.Width != 32 || b.Height != 32 || mean > test.meanError {
			t.Errorf("%s: %dx%d %s with a mean error of %.2f", name, b.Width, b.Height, b.Format, mean)
		}
	}
}

func TestPNGKeepsColourUnderAlpha(t *testing.T) {
	box := image.Rect(0, 0, 3, 2)
	for name, test := range map[string]struct {
		img   draw.Image
		color color.Color
		want  []uint32
	}{
		"RGBA":                 {image.NewNRGBA(box), color.NRGBA{1, 2, 3, 0}, []uint32{0x00030201}},
		"16-bit RGBA":          {image.NewNRGBA64(box), color.NRGBA64{0x0102, 0x0304, 0x0506, 0}, []uint32{0x03040102, 0x00000506}},
		"a palette with alpha": {image.NewPaletted(box, color.Palette{color.NRGBA{9, 8, 7, 6}}), color.Black, []uint32{0x06070809}},
	} {
		for i := range 6 {
			test.img.Set(i%3, i/3, test.color)
		}
		got, err := Decode(encodePNG(t, test.img))
		if err != nil || !slices.Equal(got.Texels, slices.Repeat(test.want, 6)) {
			t.Errorf("%s: got %v, %v; want %x", name, got, err, test.want)
		}
	}
}

func encodePNG(t testing.TB, img image.Image) []byte {
	var file bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&file, img); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestABlankPNGIsNotTakenForTooShort(t *testing.T) {
	if _, err := Decode(encodePNG(t, image.NewNRGBA(image.Rect(0, 0, 2048, 1024)))); err != nil {
		t.Error(err)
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

func TestEveryTruncationIsAnError(t *testing.T) {
	for _, name := range []string{"formats/palette8-trns.png", "formats/progressive.jpg", "formats/progressive-restarts.jpg", "formats/ycbcr3x1.jpg", "formats/lossy-alpha.webp", "patches-lossless.webp", "patches-uastc.ktx2"} {
		data := read(t, name)
		for size := range data {
			if _, err := Decode(data[:size]); err == nil {
				t.Fatalf("%s: %d of %d bytes were accepted", name, size, len(data))
			}
		}
	}
}

func TestRefusalsNameTheCauseAndAllocateLittle(t *testing.T) {
	// patch overwrites a fixture at an offset from the first place where it has a mark.
	patch := func(name, mark string, offset int, with string) string {
		data := read(t, name)
		copy(data[bytes.Index(data, []byte(mark))+offset:], with)
		return string(data)
	}
	resizedPNG := func(size string) string {
		data := []byte(patch("patches.png", "IHDR", 4, size))
		binary.BigEndian.PutUint32(data[29:], crc32.ChecksumIEEE(data[12:29]))
		return string(data)
	}
	progressive := string(read(t, "formats/progressive.jpg"))
	lastScan := progressive[strings.LastIndex(progressive, "\xff\xda") : len(progressive)-2]

	for _, test := range []struct{ data, cause string }{
		{"", "empty"},
		{"<html>", "not a PNG, JPEG, WebP or KTX2"},
		{"version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"},
		{"\x00\x00\x00\x1cftypavif", "AVIF"},
		{"DDS |", "DDS"},
		{"GIF89a", "GIF"},
		{"BM6", "BMP"},
		{"II*\x00", "TIFF"},
		{"\xabKTX 11\xbb\r\n\x1a\n", "KTX1"},
		{resizedPNG("\x00\x00\x40\x00\x00\x00\x40\x00"), "cannot hold 16384x16384"},
		{resizedPNG("\x00\x00\x40\x01\x00\x00\x40\x00"), "PNG of 16385x16384 is past the limit"},
		{resizedPNG("\x00\x01\x00\x01\x00\x00\x00\x01"), "PNG of 65537x1 is past the limit"},
		{patch("formats/progressive.jpg", "\xff\xc2", 5, "\x40\x00\x40\x00"), "cannot hold 16384x16384"},
		{patch("formats/grey.jpg", "\xff\xc0", 5, "\xff\xff\xff\xff"), "JPEG of 65535x65535 is past the limit"},
		{patch("formats/grey.jpg", "\xff\xc0", 5, "\x00\x00"), "broken JPEG: a size of 19x0"},
		{patch("formats/grey.jpg", "\xff\xc0", 1, "\xc9"), "JPEG image: unsupported: arithmetic"},
		{patch("formats/grey.jpg", "\xff\xc0", 4, "\x0c"), "JPEG image: unsupported JPEG feature: precision"},
		{patch("formats/ycbcr3x1.jpg", "\xff\xc0", 5, "\x40\x00\x40\x00"), "cannot hold 16384x16384"},
		{patch("formats/ycbcr3x1.jpg", "\xff\xc0", 4, "\x0c"), "JPEG image: unsupported: samples that are not of 8 bits"},
		{patch("formats/progressive-restarts.jpg", "\xff\xd0", 1, "\xd5"), "broken JPEG: marker 0xd5 in place of restart marker 0"},
		{strings.Replace(progressive, lastScan, strings.Repeat(lastScan, maxJPEGScans), 1), "more than 100 scans"},
		{patch("patches-lossy.webp", "VP8 ", 14, "\xff\x3f\xff\x3f"), "cannot hold 16383x16383"},
		{patch("patches-lossy.webp", "RIFF", 4, "\xf0\xff\xff\x7fWEBPVP8 \x00\xff\xff\x7f"), "cut short"},
		{patch("formats/lossy-alpha.webp", "VP8X", 12, "\xff\x3f\x00\xff\x3f\x00"), "cannot hold 16384x16384"},
		{patch("formats/lossy-alpha.webp", "ALPH", 0, "ANIM"), "unsupported: animation"},
		{patch("patches-uastc.ktx2", "\xabKTX", 20, "\x00\x40\x00\x00\x00\x40"), "cannot hold 16384x16384"},
		{patch("patches-etc1s.ktx2", "\xabKTX", 20, "\x00\x80\x00\x00\x00\x80"), "KTX2 of 32768x32768 is past the limit"},
		{patch("patches-etc1s.ktx2", "\xabKTX", 36, "\x06"), "KTX2 image: unsupported: a cube map"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Decode([]byte(test.data))
		runtime.ReadMemStats(&after)
		if err == nil || !strings.Contains(err.Error(), test.cause) {
			t.Errorf("got %v, want %q", err, test.cause)
		}
		if spent := after.TotalAlloc - before.TotalAlloc; spent > 1<<20 {
			t.Errorf("%s: allocated %d bytes", test.cause, spent)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, name := range append(fixtures(f, "*"), "patches-etc1s.ktx2", "patches-uastc.ktx2") {
		f.Add(read(f, name))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		b, err := decode(data, 1<<16)
		if err == nil && (len(b.Texels) == 0 || len(channels(b)) != 4*b.Width*b.Height) {
			t.Fatalf("%d words for a %s of %dx%d", len(b.Texels), b.Format, b.Width, b.Height)
		}
	})
}

func BenchmarkDecode(b *testing.B) {
	img := image.NewRGBA(image.Rect(0, 0, 1024, 1024))
	for i := range 1024 * 1024 {
		x, y := i%1024, i/1024
		img.SetRGBA(x, y, color.RGBA{uint8(x), uint8(x * y / 512), uint8(x ^ y), 255})
	}
	var jpegFile bytes.Buffer
	if err := jpeg.Encode(&jpegFile, img, nil); err != nil {
		b.Fatal(err)
	}
	for name, data := range map[string][]byte{"PNG": encodePNG(b, img), "JPEG": jpegFile.Bytes()} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(img.Pix)))
			for b.Loop() {
				if _, err := Decode(data); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
