package film

import (
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
)

func TestTilesCoverTheImageOnce(t *testing.T) {
	for _, size := range [][2]uint32{{1, 1}, {8, 8}, {9, 17}, {1024, 768}, {65536, 3}, {16384, 8192}} {
		tiles := NewTiles(size[0], size[1])
		across, down := (size[0]+7)/8, (size[1]+7)/8
		seen := make([]bool, across*down)
		for i := range tiles.Count {
			x, y := tiles.Corner(i)
			seen[y/8*across+x/8] = true
		}
		for i, ok := range seen {
			if !ok || tiles.Count != across*down {
				t.Fatalf("%v: tile %d is missing among %d", size, i, tiles.Count)
			}
		}
	}
}

func TestFiltersHaveTheirVariance(t *testing.T) {
	for name, want := range map[string]float64{"box": 1.0 / 12, "tent": 1.0 / 6, "gaussian": 0.2295, "blackman-harris": 0.1727} {
		filter, err := NewFilter(name)
		if err != nil {
			t.Fatal(err)
		}
		const n = 10000
		var mean, variance float64
		for i := range n {
			x := float64(filter.Sample(vec.V2((float32(i)+0.5)/n, 0)).X)
			mean, variance = mean+x/n, variance+x*x/n
		}
		if !(math.Abs(mean) <= 1e-5) || !(math.Abs(variance/want-1) <= 0.02) {
			t.Errorf("%s has mean %.5f and variance %.4f, want 0 and %.4f", name, mean, variance, want)
		}
	}
}

func TestMeanStaysExactAndDropsNaN(t *testing.T) {
	var p Pixel
	for range 1 << 20 {
		p.Add(&Sample{RGB: vec.Splat3(0.1), Alpha: 1, Number: p.Samples})
	}
	if p.Mean != vec.V4(0.1, 0.1, 0.1, 1) {
		t.Errorf("a constant averages to %v", p.Mean)
	}
	if p.Add(&Sample{RGB: vec.Splat3(float32(math.NaN())), Alpha: 1, Number: p.Samples}); p.Dropped != 1 || !p.Mean.XYZ().IsFinite() {
		t.Errorf("after a NaN the pixel is %+v", p)
	}
}
