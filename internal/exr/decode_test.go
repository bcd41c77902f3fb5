package exr

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func fixture(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// patched returns a copy of file with the start of an attribute's value replaced.
func patched(file []byte, name, kind string, value []byte) []byte {
	file = slices.Clone(file)
	label := name + "\x00" + kind + "\x00"
	copy(file[bytes.Index(file, []byte(label))+len(label)+4:], value)
	return file
}

func overwritten(file []byte, at int, value ...byte) []byte {
	file = slices.Clone(file)
	copy(file[at:], value)
	return file
}

// layout returns where a file's offset table starts, and its chunks.
func layout(t *testing.T, file []byte) (table int, chunks []chunk) {
	t.Helper()
	c := cursor{rest: file}
	h, err := readHeader(&c)
	if err != nil {
		t.Fatal(err)
	}
	table = len(file) - len(c.rest)
	if chunks, err = h.scanlineChunks(file, &c); err != nil {
		t.Fatal(err)
	}
	return table, chunks
}

// bottomUp rewrites a file of one-row chunks in decreasing line order.
func bottomUp(t *testing.T, file []byte) []byte {
	table, chunks := layout(t, file)
	out := patched(file, "lineOrder", "lineOrder", []byte{1})[:table+offsetSize*len(chunks)]
	for y, c := range slices.Backward(chunks) {
		le.PutUint64(out[table+offsetSize*y:], uint64(len(out)))
		out = append(appendInts(out, y, len(c.data)), c.data...)
	}
	return out
}

func TestDecodeReadsAnotherEncodersFiles(t *testing.T) {
	for name, file := range map[string][]byte{
		"uncompressed half": fixture(t, "half-none.exr"),
		"ZIPS half":         fixture(t, "half-zips.exr"),
		"ZIP with mixed types and a moved window": fixture(t, "mixed-zip-offset.exr"),
		"decreasing line order":                   bottomUp(t, fixture(t, "half-zips.exr")),
	} {
		t.Run(name, func(t *testing.T) {
			img, err := Decode(file)
			if err != nil {
				t.Fatal(err)
			}
			if img.Width != 9 || img.Height != 18 || img.Attributes["comments"] != "ramp" || img.Channel("A") != nil {
				t.Fatalf("got %dx%d with %v", img.Width, img.Height, img.Attributes)
			}
			for i := range 9 * 18 {
				r, g, b := img.Channel("R")[i], img.Channel("G")[i], img.Channel("B")[i]
				if r != float32(i%9) || math.Abs(float64(g)-float64(i/9)) > 1e-5 || b != 0.5 { // the float ramp is interpolated
					t.Fatalf("pixel (%d, %d) is %v %v %v", i%9, i/9, r, g, b)
				}
			}
		})
	}
}

func TestIntegerChannelsKeepTheirValues(t *testing.T) {
	file := encoded(t, filled(3, 1, func(i int) float32 { return math.Float32frombits(uint32(i) << 23) }, "id"))
	img, err := Decode(patched(file, "channels", "chlist", appendInts([]byte("id\x00"), int(uintType))))
	if want := []float32{0, 1 << 23, 1 << 24}; err != nil || !slices.Equal(img.Channel("id"), want) {
		t.Errorf("got %v, %v, want %v", img, err, want)
	}
}

func TestHalfToFloat(t *testing.T) {
	for half, want := range map[uint16]float64{
		0x0000: 0, 0x8000: math.Copysign(0, -1), 0x0001: 0x1p-24, 0x83ff: -1023 * 0x1p-24, 0x0400: 0x1p-14,
		0x3c00: 1, 0xc100: -2.5, 0x7bff: 65504, 0x7c00: math.Inf(1), 0xfc00: math.Inf(-1),
	} {
		if got := halfToFloat(half); math.Float32bits(got) != math.Float32bits(float32(want)) {
			t.Errorf("%#04x: got %v, want %v", half, got, want)
		}
	}
	if got := halfToFloat(0x7e00); !math.IsNaN(float64(got)) {
		t.Errorf("0x7e00: got %v, want NaN", got)
	}
}

func TestDecodeRefuses(t *testing.T) {
	file := encoded(t, filled(40, 20, ramp, "Y"))
	table, _ := layout(t, file)
	window := func(values ...int) []byte { return patched(file, "dataWindow", "box2i", appendInts(nil, values...)) }
	channel := func(values ...int) []byte {
		return patched(file, "channels", "chlist", appendInts([]byte("Y\x00"), values...))
	}
	const bad, unsupported = "malformed OpenEXR file: ", "unsupported OpenEXR feature: "
	tests := []struct {
		name string
		file []byte
		want string
	}{
		{"PIZ", fixture(t, "piz.exr"), unsupported + "PIZ compression"},
		{"a future compression", patched(file, "compression", "compression", []byte{99}), unsupported + "compression method 99"},
		{"tiles", fixture(t, "tiled.exr"), unsupported + "tiles"},
		{"deep data", overwritten(file, 5, flagDeep>>8), unsupported + "deep data"},
		{"several parts", overwritten(file, 5, flagMultiPart>>8), unsupported + "multi-part"},
		{"a future version", overwritten(file, 4, 3), unsupported + "file version 3"},
		{"subsampling", channel(2, 0, 2, 2), unsupported + `subsampled channel "Y"`},
		{"another format", []byte("\x89PNG\r\n\x1a\n"), bad + "it does not start"},
		{"an unknown pixel type", channel(7), bad + `channel "Y" has pixel type 7`},
		{"no data window", bytes.Replace(file, []byte("dataWindow"), []byte("dataWindoX"), 1), bad + "the header has no dataWindow"},
		{"an inverted window", window(5, 0, 4, 19), bad + "dataWindow runs"},
		{"a window that overflows", window(math.MinInt32, 0, math.MaxInt32, 19), bad + "dataWindow runs"},
		{"more rows than the file holds", window(0, 0, 39, 2e9), bad + "the file is truncated"},
		{"more columns than a chunk holds", window(0, 0, 2e9, 19), bad + "chunk 0"},
		{"fewer columns than a chunk holds", window(0, 0, 38, 19), bad + "chunk 0: ZIP data: too much"},
		{"a chunk in the wrong place", window(0, 1, 39, 20), bad + "chunk 0 starts at row 0, want 1"},
		{"an unfinished offset table", overwritten(file, table, make([]byte, 8)...), bad + "the file is incomplete"},
		{"an offset past the end", overwritten(file, table+7, 0xff), bad + "chunk 0 is truncated"},
		{"a wrong checksum", overwritten(file, len(file)-1, ^file[len(file)-1]), bad + "chunk 1: ZIP data"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			_, err := Decode(test.file)
			if err == nil || !strings.HasPrefix(err.Error(), test.want) {
				t.Fatalf("got %v, want %q", err, test.want)
			}
			if _, ok := errors.AsType[UnsupportedError](err); ok != strings.HasPrefix(test.want, unsupported) {
				t.Errorf("got a %T", err)
			}
		})
	}
}

func TestEveryTruncationIsMalformed(t *testing.T) {
	for _, name := range []string{"half-none.exr", "mixed-zip-offset.exr"} {
		file := fixture(t, name)
		for n := range file {
			if _, err := Decode(file[:n]); !errors.As(err, new(FormatError)) {
				t.Fatalf("%s cut to %d bytes: got %v", name, n, err)
			}
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(fixture(f, "half-none.exr"))
	f.Add(fixture(f, "mixed-zip-offset.exr"))
	f.Fuzz(func(t *testing.T, file []byte) {
		img, err := Decode(file)
		if err == nil && len(img.Channels[0].Pixels) != img.Width*img.Height {
			t.Errorf("%d values for %dx%d pixels", len(img.Channels[0].Pixels), img.Width, img.Height)
		}
	})
}
