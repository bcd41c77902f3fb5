package rgbe_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/format/rgbe"
)

func picture(variables, resolution string, body ...byte) []byte {
	return append([]byte("#?RADIANCE\n"+variables+"\n"+resolution+"\n"), body...)
}

// reds returns pixels with the given red values. With the exponent 136, a mantissa is the value itself.
func reds(values ...float32) (pixels []vec.Vec3) {
	for _, v := range values {
		pixels = append(pixels, vec.V3(v, 0, 0))
	}
	return pixels
}

// planar is a scanline of the reds 7, 7, 7, 7, 7, 1, 2, 3 in the new run-length coding.
var planar = []byte{2, 2, 0, 8, 128 + 5, 7, 3, 1, 2, 3, 128 + 8, 0, 128 + 8, 0, 128 + 8, 136}

func TestDecodeValues(t *testing.T) {
	tests := []struct {
		name string
		file []byte
		want []vec.Vec3
	}{
		{"one is exact", picture("FORMAT=32-bit_rle_rgbe\n", "-Y 1 +X 1", 128, 64, 1, 129), []vec.Vec3{vec.V3(1, 0.5, 1.0/128)}},
		{"exponent 0 is black", picture("", "-Y 1 +X 1", 5, 5, 5, 0), reds(0)},
		{"the greatest value is finite", picture("", "-Y 1 +X 1", 255, 0, 0, 255), reds(255 * 0x1p119)},
		{"exposures multiply and are undone", picture("EXPOSURE=2\nEXPOSURE= 4e0\n", "-Y 1 +X 1", 16, 0, 0, 136), reds(2)},
		{"zero and indented exposures do not count", picture("EXPOSURE=0\n\tEXPOSURE=2\n", "-Y 1 +X 1", 16, 0, 0, 136), reds(16)},
		{"lines may end in CR LF", []byte("#?RGBE\r\n\r\n-Y 1 +X 1\r\n\x03\x00\x00\x88"), reds(3)},
		{"new runs", picture("", "-Y 1 +X 8", planar...), reds(7, 7, 7, 7, 7, 1, 2, 3)},
		{"old runs", picture("", "-Y 1 +X 4", 9, 0, 0, 136, 1, 1, 1, 2, 4, 0, 0, 136), reds(9, 9, 9, 4)},
		{"old runs of two bytes", picture("", "-Y 1 +X 259", 9, 0, 0, 136, 1, 1, 1, 2, 1, 1, 1, 1), slices.Repeat(reds(9), 259)},
		{
			"each scanline has its own coding",
			picture("", "-Y 2 +X 8", append([]byte{9, 0, 0, 136, 1, 1, 1, 7}, planar...)...),
			reds(9, 9, 9, 9, 9, 9, 9, 9, 7, 7, 7, 7, 7, 1, 2, 3),
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			if _, _, got, err := rgbe.Decode(test.file); err != nil || !slices.Equal(got, test.want) {
				t.Errorf("got %v, %v, want %v", got, err, test.want)
			}
			for n := range test.file {
				if _, _, _, err := rgbe.Decode(test.file[:n]); !errors.As(err, new(rgbe.FormatError)) {
					t.Fatalf("cut to %d bytes: got %v", n, err)
				}
			}
		})
	}
}

func TestEveryOrientationComesOutTopRowFirst(t *testing.T) {
	for resolution, order := range map[string][]byte{
		"-Y 2 +X 3": {1, 2, 3, 4, 5, 6},
		"-Y 2 -X 3": {3, 2, 1, 6, 5, 4},
		"+Y 2 +X 3": {4, 5, 6, 1, 2, 3},
		"+Y 2 -X 3": {6, 5, 4, 3, 2, 1},
		"+X 3 -Y 2": {1, 4, 2, 5, 3, 6},
		"+X 3 +Y 2": {4, 1, 5, 2, 6, 3},
		"-X 3 -Y 2": {3, 6, 2, 5, 1, 4},
		"-X 3 +Y 2": {6, 3, 5, 2, 4, 1},
	} {
		file := picture("", resolution)
		for _, red := range order {
			file = append(file, red, 0, 0, 136)
		}
		width, height, got, err := rgbe.Decode(file)
		if err != nil || width != 3 || height != 2 || !slices.Equal(got, reds(1, 2, 3, 4, 5, 6)) {
			t.Errorf("%s: got %dx%d %v, %v", resolution, width, height, got, err)
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	tests := []struct {
		name string
		file []byte
		want string
	}{
		{"another format", []byte("P6\n1 1\n"), "does not start with"},
		{"XYZ pixels", picture("FORMAT=32-bit_rle_xyze\n", "-Y 1 +X 1"), `unsupported Radiance feature: FORMAT "32-bit_rle_xyze"`},
		{"a negative exposure", picture("EXPOSURE=-1\n", "-Y 1 +X 1"), `EXPOSURE "-1"`},
		{"an exposure that is no number", picture("EXPOSURE=nan\n", "-Y 1 +X 1"), `EXPOSURE "nan"`},
		{"one axis twice", picture("", "-Y 1 +Y 1"), "not a resolution"},
		{"no pixels", picture("", "-Y 0 +X 1"), "not a resolution"},
		{"a size past the limit", picture("", "-Y 4000000000 +X 4000000000"), "a size of"},
		{"a great size without data", picture("", "-Y 16384 +X 32768"), "scanline 0 is truncated"},
		{"a scanline of another length", picture("", "-Y 1 +X 9", planar...), "does not have the length"},
		{"a new run past the end", picture("", "-Y 1 +X 8", 2, 2, 0, 8, 128+9, 0), "past its end"},
		{"an empty new run", picture("", "-Y 1 +X 8", 2, 2, 0, 8, 0), "run of nothing"},
		{"an old run past the end", picture("", "-Y 1 +X 2", 9, 0, 0, 136, 1, 1, 1, 2), "past its end"},
		{"an old run at the start", picture("", "-Y 1 +X 2", 1, 1, 1, 2), "run of nothing"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			if _, _, _, err := rgbe.Decode(test.file); err == nil || !strings.Contains(err.Error(), test.want) {
				t.Errorf("got %v, want %q", err, test.want)
			}
		})
	}
}
