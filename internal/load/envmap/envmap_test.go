package envmap

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/format/exr"
)

// rowOfTexels returns an OpenEXR file of one row.
func rowOfTexels(t *testing.T, c *exr.Chromaticities, texels ...vec.Vec3) []byte {
	t.Helper()
	var r, g, b []float32
	for _, texel := range texels {
		r, g, b = append(r, texel.X), append(g, texel.Y), append(b, texel.Z)
	}
	var file bytes.Buffer
	channels := []exr.Channel{{Name: "R", Pixels: r}, {Name: "G", Pixels: g}, {Name: "B", Pixels: b}}
	if err := exr.Encode(&file, &exr.Image{Width: len(texels), Height: 1, Channels: channels, Chromaticities: c}, 0); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestRepair(t *testing.T) {
	inf, nan := float32(math.Inf(1)), float32(math.NaN())
	tests := []struct {
		name       string
		width      int
		reds, want []float32
		repaired   int
	}{
		{"sound texels stay", 2, []float32{0, 7}, []float32{0, 7}, 0},
		{"negatives and NaN become zero", 4, []float32{-1, -inf, nan, 7}, []float32{0, 0, 0, 7}, 3},
		{"vast values are capped", 1, []float32{1e30}, []float32{brightest}, 1},
		{"each infinity takes its brightest neighbour", 1, []float32{inf, 2, 3, inf, nan, 9}, []float32{2, 2, 3, 3, 0, 9}, 3},
		{"neighbours are diagonal and across the seam", 4, []float32{inf, 1, 9, 1, 1, 1, 1, 5}, []float32{5, 1, 9, 1, 1, 1, 1, 5}, 1},
		{"a wide sun is filled", 5, []float32{2, inf, inf, inf, 6}, []float32{2, 6, 6, 6, 6}, 3},
		{"without a finite neighbour it is zero", 2, []float32{inf, inf}, []float32{0, 0}, 2},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			m := &Map{Width: test.width, Height: len(test.reds) / test.width}
			var want []vec.Vec3
			for i, red := range test.reds {
				m.Texels, want = append(m.Texels, vec.V3(red, float32(i), red)), append(want, vec.V3(test.want[i], float32(i), test.want[i]))
			}
			if got := m.Repair(); got != test.repaired || !slices.Equal(m.Texels, want) {
				t.Errorf("got %v with %d repairs, want %v with %d", m.Texels, got, want, test.repaired)
			}
		})
	}
}

func TestOnlyTheFilesOwnFaultsCountAsRepairs(t *testing.T) {
	rec2020 := &exr.Chromaticities{{0.708, 0.292}, {0.17, 0.797}, {0.131, 0.046}, {0.3127, 0.329}}
	m, err := Decode(rowOfTexels(t, rec2020, vec.V3(1, 0, 0), vec.V3(-1, 1, 1), vec.Splat3(float32(math.Inf(1))), vec.Splat3(4)), 0)
	if err != nil {
		t.Fatal(err)
	}
	if got := m.Repair(); got != 2 {
		t.Errorf("got %d repairs, want 2", got)
	}
	for i, want := range map[int]vec.Vec3{0: vec.V3(1.6605, 0, 0), 2: vec.Splat3(4)} {
		if !(m.Texels[i].Sub(want).Length() <= 1e-3) {
			t.Errorf("texel %d is %v, want %v", i, m.Texels[i], want)
		}
	}
}

func TestACubeMapIsRefusedByName(t *testing.T) {
	// Encode writes only strings, so a string attribute of the same length is swapped for the real one.
	var file bytes.Buffer
	img := &exr.Image{Width: 1, Height: 1, Channels: []exr.Channel{{Name: "Y", Pixels: []float32{3}}}, Attributes: map[string]string{"envmap": "?"}}
	if err := exr.Encode(&file, img, 0); err != nil {
		t.Fatal(err)
	}
	decodeAs := func(layout string) (*Map, error) {
		return Decode(bytes.Replace(file.Bytes(), []byte("string\x00\x01\x00\x00\x00?"), []byte("envmap\x00\x01\x00\x00\x00"+layout), 1), 0)
	}
	const latLong, cube = "\x00", "\x01"
	if m, err := decodeAs(latLong); err != nil || m.Texels[0] != vec.Splat3(3) {
		t.Errorf("latitude-longitude: got %v, %v", m, err)
	}
	if _, err := decodeAs(cube); err == nil || !strings.Contains(err.Error(), "cube map") {
		t.Errorf("cube: got %v", err)
	}
}
