package exr

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/metatron-render/metatron/internal/format/exr/half"
)

// sameBits tells NaNs and the two zeros apart, and finds a NaN equal to itself.
var sameBits = cmp.Comparer(func(a, b []float32) bool {
	return slices.EqualFunc(a, b, func(x, y float32) bool { return math.Float32bits(x) == math.Float32bits(y) })
})

func filled(width, height int, value func(i int) float32, names ...string) *Image {
	img := &Image{Width: width, Height: height}
	for c, name := range names {
		pixels := make([]float32, width*height)
		for i := range pixels {
			pixels[i] = value(i + c)
		}
		img.Channels = append(img.Channels, Channel{Name: name, Pixels: pixels})
	}
	return img
}

func ramp(i int) float32 { return float32(i % 97) }

func encoded(t testing.TB, img *Image) []byte {
	t.Helper()
	var b bytes.Buffer
	if err := Encode(&b, img, 0); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func TestRoundTripKeepsEveryBit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	labelled := filled(2, 2, ramp, "Y")
	labelled.Attributes = map[string]string{"empty": "", strings.Repeat("long", 20): "a\x00é\n"}
	labelled.Chromaticities = &Chromaticities{{1, 0}, {0, 1}, {0, 0}, {0.33, 0.33}}

	for name, img := range map[string]*Image{
		"one pixel":                     filled(1, 1, ramp, "Y"),
		"a partial last block":          filled(37, 33, ramp, "A", "B", "G", "R", "albedo.R"),
		"noise that is stored raw":      filled(8, 20, func(int) float32 { return math.Float32frombits(random.Uint32()) }, "Y"),
		"black at the greatest ratio":   filled(8192, 16, func(int) float32 { return 0 }, "B", "G", "R"),
		"attributes and chromaticities": labelled,
	} {
		t.Run(name, func(t *testing.T) {
			got, err := Decode(encoded(t, img), 0)
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(img, got, cmp.FilterValues(func(a, _ []float32) bool { return len(a) > 0 }, sameBits), cmpopts.EquateEmpty()); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestBytesDependOnTheImageAlone(t *testing.T) {
	img := filled(300, 200, func(i int) float32 { return float32(i * i % 1013) }, "R", "G", "B")
	img.Attributes = map[string]string{"a": "1", "b": "2", "c": "3"}
	want := encoded(t, img)
	if img.Channels[0].Name != "R" {
		t.Error("Encode reordered the caller's channels")
	}
	for _, threads := range []int{1, 2, 5, 16} {
		slices.Reverse(img.Channels)
		var got bytes.Buffer
		if err := Encode(&got, img, threads); err != nil || !bytes.Equal(got.Bytes(), want) {
			t.Errorf("the bytes differ on %d threads (error %v)", threads, err)
		}
	}
}

func TestEncodeRefuses(t *testing.T) {
	reserved, short := filled(1, 1, ramp, "Y"), filled(2, 2, ramp, "Y")
	reserved.Attributes = map[string]string{"channels": "x"}
	short.Height = 3
	tests := []struct {
		name string
		img  *Image
		want string
	}{
		{"no channels", filled(1, 1, ramp), "needs a channel"},
		{"no pixels", filled(0, 1, ramp, "Y"), "cannot be 0x1"},
		{"too few values", short, "4 values for 2x3"},
		{"a repeated channel", filled(1, 1, ramp, "Y", "Z", "Y"), `"Y" appears twice`},
		{"an unnamed channel", filled(1, 1, ramp, ""), "1 to 255 bytes"},
		{"a zero byte in a name", filled(1, 1, ramp, "a\x00"), "1 to 255 bytes"},
		{"a reserved attribute", reserved, "reserved"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			if err := Encode(io.Discard, test.img, 0); err == nil || !strings.Contains(err.Error(), test.want) {
				t.Errorf("got %v, want %q", err, test.want)
			}
		})
	}
}

func TestEncodeReportsTheWritersError(t *testing.T) {
	r, w := io.Pipe()
	full := errors.New("disk full")
	r.CloseWithError(full)
	if err := Encode(w, filled(1, 1, ramp, "Y"), 0); !errors.Is(err, full) {
		t.Errorf("got %v, want %v", err, full)
	}
}

func BenchmarkEncode1080p(b *testing.B) {
	img := filled(1920, 1080, func(int) float32 { return rand.Float32() }, "R", "G", "B", "A")
	for b.Loop() {
		encoded(b, img)
	}
}

func TestEveryHalfSurvivesAndOtherValuesRoundToTheNearest(t *testing.T) {
	narrow := func(v float32) uint16 { return le.Uint16(appendHalves(nil, []float32{v})) }
	for h := range uint16(0x7bff) {
		lo, hi := half.ToFloat(h), half.ToFloat(h+1)
		if narrow(lo) != h || narrow(-hi) != (h+1)|0x8000 || narrow(lo+(hi-lo)*0.4) != h || narrow(lo+(hi-lo)/2) != h+h&1 {
			t.Fatalf("values from %v to %v round wrongly", lo, hi)
		}
	}
	var file bytes.Buffer
	if err := Encode(&file, &Image{Width: 2, Height: 1, Channels: []Channel{{Name: "Y", Pixels: []float32{1.0001, 1e9}, Half: true}}}, 0); err != nil {
		t.Fatal(err)
	}
	if img, err := Decode(file.Bytes(), 0); err != nil || !slices.Equal(img.Channel("Y"), []float32{1, 65504}) {
		t.Errorf("got %v, %v", img, err)
	}
}
