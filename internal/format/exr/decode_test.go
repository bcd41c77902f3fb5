package exr

import (
	"bytes"
	"errors"
	"image"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/metatron-render/metatron/internal/format/exr/codec"
	"github.com/metatron-render/metatron/internal/format/exr/half"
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
func layout(t testing.TB, file []byte) (table int, chunks []chunk) {
	t.Helper()
	c := cursor{rest: file}
	h, err := readHeader(&c)
	if err != nil {
		t.Fatal(err)
	}
	table = len(file) - len(c.rest)
	if chunks, err = h.readChunks(file, &c); err != nil {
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
		"PIZ":                          fixture(t, "piz.exr"),
		"tiles":                        fixture(t, "tiled.exr"),
		"the first of two parts":       fixture(t, "parts.exr"),
		"the first of two tiled parts": fixture(t, "parts-tiled.exr"),
		"decreasing line order":        bottomUp(t, fixture(t, "half-zips.exr")),
	} {
		t.Run(name, func(t *testing.T) {
			img, err := Decode(file, 0)
			if err != nil {
				t.Fatal(err)
			}
			if img.Width != 9 || img.Height != 18 || img.Attributes["comments"] != "ramp" || img.Channel("A") != nil {
				t.Fatalf("got %dx%d with %v", img.Width, img.Height, img.Attributes)
			}
			for i := range 9 * 18 {
				r, g, b := img.Channel("R")[i], img.Channel("G")[i], img.Channel("B")[i]
				if r != float32(i%9) || !(math.Abs(float64(g)-float64(i/9)) <= 1e-5) || b != 0.5 { // the float ramp is interpolated
					t.Fatalf("pixel (%d, %d) is %v %v %v", i%9, i/9, r, g, b)
				}
			}
		})
	}
}

func decoded(t testing.TB, file []byte) *Image {
	t.Helper()
	img, err := Decode(file, 0)
	if err != nil {
		t.Fatal(err)
	}
	return img
}

// codecFixtures gives for each file one in ZIP with the pixels that OpenEXR reads from it.
var codecFixtures = map[string]string{
	"mixed-rle.exr":   "mixed-zip.exr",
	"mixed-zips.exr":  "mixed-zip.exr",
	"mixed-piz.exr":   "mixed-zip.exr",
	"mixed-pxr24.exr": "mixed-pxr24-decoded.exr",
	"mixed-b44.exr":   "mixed-b44-decoded.exr",
	"mixed-b44a.exr":  "mixed-b44a-decoded.exr",
	"mixed-dwaa.exr":  "mixed-dwaa-decoded.exr",
	"mixed-dwab.exr":  "mixed-dwab-decoded.exr",
	"layers-dwaa.exr": "layers-dwaa-decoded.exr",
	"ripmap.exr":      "ripmap-decoded.exr",
}

func TestEveryCompressionGivesWhatOpenEXRReads(t *testing.T) {
	for name, want := range codecFixtures {
		t.Run(name, func(t *testing.T) {
			file := fixture(t, name)
			h, _ := readHeader(&cursor{rest: file})
			if _, chunks := layout(t, file); int64(len(chunks[0].data)) == codec.RawSize(h.channels, chunks[0].block) {
				t.Fatal("the first chunk is not compressed")
			}
			if diff := cmp.Diff(decoded(t, fixture(t, want)), decoded(t, file), sameBits); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestPIZWithMoreThan14BitsOfValues(t *testing.T) {
	img := decoded(t, fixture(t, "many-values-piz.exr"))
	want := filled(601, 31, func(i int) float32 { return half.ToFloat(uint16(i)) }, "Y")
	if !slices.Equal(img.Channel("Y"), want.Channel("Y")) {
		t.Error("pixel i is not the half with the bits i")
	}
}

func TestDWAWithoutStoredRules(t *testing.T) {
	const headerSize = 88
	file := fixture(t, "layers-dwaa.exr")
	table, chunks := layout(t, file)
	head, rules := chunks[0].data[:headerSize], chunks[0].data[headerSize:]
	data := slices.Concat(overwritten(head, 0, 1), rules[le.Uint16(rules):])
	version1 := slices.Concat(file[:table+offsetSize], appendInts(nil, 0, len(data)), data)
	if diff := cmp.Diff(decoded(t, file), decoded(t, version1), sameBits); diff != "" {
		t.Error(diff)
	}
}

func TestSubsampledChannelsAreInterpolated(t *testing.T) {
	img := decoded(t, fixture(t, "mixed-zip.exr"))
	for y := range 20 {
		for x := range 16 { // where sample (i, j) is (i+j-3)/8
			if got, want := img.Channel("BY")[y*img.Width+x], float32(x+y-6)/16; got != want {
				t.Fatalf("pixel (%d, %d): got %v, want %v", x, y, got, want)
			}
		}
	}
}

func TestTheImageIsTheDisplayWindow(t *testing.T) {
	file := fixture(t, "mixed-zip.exr")
	stored, whole := image.Rect(-4, -6, 18, 32), decoded(t, file)
	for name, shown := range map[string]image.Rectangle{
		"around the data": image.Rect(-9, -7, 20, 35),
		"within the data": image.Rect(1, 3, 6, 14),
		"over a corner":   image.Rect(11, -9, 25, 5),
		"beside the data": image.Rect(30, 0, 32, 2),
	} {
		t.Run(name, func(t *testing.T) {
			want := &Image{Width: shown.Dx(), Height: shown.Dy(), Attributes: whole.Attributes}
			for _, c := range whole.Channels {
				pixels := make([]float32, area(shown))
				for i := range pixels {
					if p := shown.Min.Add(image.Pt(i%want.Width, i/want.Width)); p.In(stored) {
						pixels[i] = c.Pixels[(p.Y-stored.Min.Y)*whole.Width+p.X-stored.Min.X]
					}
				}
				want.Channels = append(want.Channels, Channel{Name: c.Name, Pixels: pixels})
			}
			box := appendInts(nil, shown.Min.X, shown.Min.Y, shown.Max.X-1, shown.Max.Y-1)
			if diff := cmp.Diff(want, decoded(t, patched(file, "displayWindow", "box2i", box)), sameBits); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestGreatSizesAreRefusedBeforeAllocating(t *testing.T) {
	sized := func(file []byte, window string, width, height int) []byte {
		return patched(file, window, "box2i", appendInts(nil, 0, 0, width-1, height-1))
	}
	var names []string
	for i := range maxChannels + 1 {
		names = append(names, strconv.Itoa(i))
	}
	gray := encoded(t, filled(1, 1, ramp, "Y"))
	oneTile := patched(fixture(t, "tiled.exr"), "tiles", "tiledesc", appendInts(nil, 1e9, 1e9))
	for want, file := range map[string][]byte{
		"a size of 2000000000x1":     sized(gray, "dataWindow", 2e9, 1),
		"a size of 60000x60000":      sized(gray, "displayWindow", 60000, 60000),
		"outside the data window":    sized(gray, "displayWindow", 20000, 20000),
		"9 channels of 20000x20000":  sized(fixture(t, "mixed-dwab.exr"), "dataWindow", 20000, 20000),
		"more than 1024 channels":    encoded(t, filled(1, 1, ramp, names...)),
		"chunks that unpack to":      sized(oneTile, "dataWindow", 20000, 20000),
		"cannot be 9000x9000 pixels": sized(oneTile, "dataWindow", 9000, 9000),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Decode(file, 0)
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), want) || allocated > 1<<20 {
			t.Errorf("got %v after allocating %d bytes, want %q", err, allocated, want)
		}
	}
}

func TestIntegerChannelsKeepTheirValues(t *testing.T) {
	file := encoded(t, filled(3, 1, func(i int) float32 { return math.Float32frombits(uint32(i) << 23) }, "id"))
	img, err := Decode(patched(file, "channels", "chlist", appendInts([]byte("id\x00"), int(codec.Uint))), 0)
	if want := []float32{0, 1 << 23, 1 << 24}; err != nil || !slices.Equal(img.Channel("id"), want) {
		t.Errorf("got %v, %v, want %v", img, err, want)
	}
}

func TestDecodeRefuses(t *testing.T) {
	file := encoded(t, filled(40, 20, ramp, "Y"))
	table, _ := layout(t, file)
	tiled := fixture(t, "tiled.exr")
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
		{"a future compression", patched(file, "compression", "compression", []byte{99}), unsupported + "compression method 99"},
		{"a future version", overwritten(file, 4, 3), unsupported + "file version 3"},
		{"HTJ2K", patched(file, "compression", "compression", []byte{10}), unsupported + "HTJ2K compression"},
		{"deep data", fixture(t, "deep.exr"), unsupported + "deep data"},
		{"a deep first part", bytes.Replace(fixture(t, "parts.exr"), []byte("\x0d\x00\x00\x00scanlineimage"), []byte("\x08\x00\x00\x00deeptile"), 1), unsupported + "deep data"},
		{"sampling that does not fit", channel(2, 0, 3, 2), bad + `the sampling of channel "Y"`},
		{"subsampled tiles", patched(tiled, "channels", "chlist", appendInts([]byte("B\x00"), 1, 0, 1, 2)), bad + `channel "B" is subsampled`},
		{"empty tiles", patched(tiled, "tiles", "tiledesc", appendInts(nil, 0)), bad + "the tiles are 0x16"},
		{"a tile in the wrong place", patched(tiled, "tiles", "tiledesc", appendInts(nil, 8, 32)), bad + "chunk 1 is tile (0,1)"},
		{"another format", []byte("\x89PNG\r\n\x1a\n"), bad + "it does not start"},
		{"an unknown pixel type", channel(7), bad + `channel "Y" has pixel type 7`},
		{"no data window", bytes.Replace(file, []byte("dataWindow"), []byte("dataWindoX"), 1), bad + "the header has no dataWindow"},
		{"an inverted window", window(5, 0, 4, 19), bad + "dataWindow runs"},
		{"a window that overflows", window(math.MinInt32, 0, math.MaxInt32, 19), bad + "dataWindow runs"},
		{"more rows than the file holds", window(0, 0, 39, 1e6), bad + "the file is truncated"},
		{"more columns than a chunk holds", window(0, 0, 1e6, 19), bad + "chunk 0"},
		{"fewer columns than a chunk holds", window(0, 0, 38, 19), bad + "chunk 0: ZIP data: too much"},
		{"a chunk in the wrong place", window(0, 1, 39, 20), bad + "chunk 0 starts at row 0, want 1"},
		{"an unfinished offset table", overwritten(file, table, make([]byte, 8)...), bad + "the file is incomplete"},
		{"an offset past the end", overwritten(file, table+7, 0xff), bad + "chunk 0 is truncated"},
		{"a wrong checksum", overwritten(file, len(file)-1, ^file[len(file)-1]), bad + "chunk 1: ZIP data"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			_, err := Decode(test.file, 0)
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
	for _, name := range []string{"half-none.exr", "mixed-zip-offset.exr", "tiled.exr"} {
		file := fixture(t, name)
		for n := range file {
			if _, err := Decode(file[:n], 0); !errors.As(err, new(FormatError)) {
				t.Fatalf("%s cut to %d bytes: got %v", name, n, err)
			}
		}
	}
}
