package meshopt_test

import (
	"bytes"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/format/meshopt"
)

// A sample is a stream from meshoptimizer's encoder, with what its decoder makes of it.
type sample struct {
	Name string
	meshopt.Format
	Stream, Want []byte
}

func samples(t testing.TB) (all []sample) {
	t.Helper()
	text, err := os.ReadFile("testdata/streams.json")
	if err == nil {
		err = json.Unmarshal(text, &all)
	}
	if err != nil || len(all) == 0 {
		t.Fatalf("no samples: %v", err)
	}
	return all
}

func TestDecodeAgreesWithMeshoptimizer(t *testing.T) {
	for _, s := range samples(t) {
		t.Run(s.Name, func(t *testing.T) {
			got, err := meshopt.Decode(s.Stream, s.Format)
			if err != nil || len(got) != len(s.Want) {
				t.Fatalf("got %d of %d bytes and error %v", len(got), len(s.Want), err)
			}
			size, tolerance := 1, 0
			if s.Filter != meshopt.NoFilter && s.Filter != meshopt.Exponential {
				size, tolerance = s.Stride/4, 1 // the specification allows one unit in the last place
			}
			for i := 0; i < len(got); i += size {
				difference := int(int8(got[i] - s.Want[i]))
				if size == 2 {
					difference = int(int16(got[i+1]-s.Want[i+1])<<8 + int16(got[i]) - int16(s.Want[i]))
				}
				if max(difference, -difference) > tolerance {
					t.Fatalf("byte %d: got %x, want %x", i, got[i:i+size], s.Want[i:i+size])
				}
			}
		})
	}
}

func TestAStreamOfTheWrongLengthIsAnError(t *testing.T) {
	for _, s := range samples(t) {
		for _, stream := range [][]byte{nil, s.Stream[:1], s.Stream[:len(s.Stream)/2], s.Stream[:len(s.Stream)-1], append(s.Stream, 0)} {
			if _, err := meshopt.Decode(stream, s.Format); err == nil {
				t.Errorf("%s: decoded %d bytes in place of %d", s.Name, len(stream), len(s.Stream))
			}
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	const attributes, triangles, indices, none = meshopt.Attributes, meshopt.Triangles, meshopt.Indices, meshopt.NoFilter
	zeros := func(n int) string { return strings.Repeat("\x00", n) }
	tests := []struct {
		name          string
		mode          meshopt.Mode
		filter        meshopt.Filter
		count, stride int
		stream, want  string
	}{
		{"an unknown mode", "LINES", none, 0, 4, "", `mode "LINES"`},
		{"an unknown filter", attributes, "BLUR", 0, 4, "", `filter "BLUR"`},
		{"no stride", attributes, none, 0, 0, "", "byteStride 0"},
		{"indices of bytes", indices, none, 0, 1, "", "byteStride 1"},
		{"short quaternions", attributes, meshopt.Quaternion, 0, 4, "", "does not suit"},
		{"filtered indices", indices, meshopt.Color, 0, 4, "", "takes no filter"},
		{"a partial triangle", triangles, none, 4, 4, "", "whole triangles"},
		{"a count that the stream cannot hold", attributes, none, 1 << 30, 4, zeros(40), "cannot hold"},
		{"a later version", attributes, none, 0, 4, "\xa2" + zeros(32), "0xa2"},
		{"an unknown channel mode", attributes, none, 0, 4, "\xa1" + zeros(23) + "\x03", "unknown mode 0x03"},
		{"an edge before the first", triangles, none, 3, 4, "\xe1\x00" + zeros(16), "before the first"},
		{"an endless number", indices, none, 1, 4, "\xd1\x80\x80\x80\x80\x80" + zeros(4), "five bytes"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			_, err := meshopt.Decode([]byte(test.stream), meshopt.Format{Mode: test.mode, Filter: test.filter, Count: test.count, Stride: test.stride})
			if err == nil || !strings.Contains(err.Error(), test.want) {
				t.Errorf("got error %v, want %q", err, test.want)
			}
		})
	}
}

func FuzzDecode(f *testing.F) {
	modes := []meshopt.Mode{meshopt.Attributes, meshopt.Triangles, meshopt.Indices}
	filters := []meshopt.Filter{meshopt.NoFilter, meshopt.Octahedral, meshopt.Quaternion, meshopt.Exponential, meshopt.Color}
	for _, s := range samples(f) {
		f.Add(s.Stream, uint(slices.Index(modes, s.Mode)), uint(slices.Index(filters, s.Filter)), s.Count, s.Stride)
	}
	f.Fuzz(func(t *testing.T, stream []byte, mode, filter uint, count, stride int) {
		format := meshopt.Format{Mode: modes[mode%3], Filter: filters[filter%5], Count: count, Stride: stride}
		before := bytes.Clone(stream)
		out, err := meshopt.Decode(stream, format)
		if err == nil && (len(out) != count*stride || len(out) > 1024*len(stream)) {
			t.Errorf("%+v gave %d bytes from %d", format, len(out), len(stream))
		}
		if !bytes.Equal(stream, before) {
			t.Error("the stream was changed")
		}
	})
}

func BenchmarkDecode(b *testing.B) {
	for _, s := range samples(b) {
		b.Run(s.Name, func(b *testing.B) {
			b.SetBytes(int64(len(s.Want)))
			for b.Loop() {
				if _, err := meshopt.Decode(s.Stream, s.Format); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
