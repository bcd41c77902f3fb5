package sample

import (
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

var matrices = NewMatrices(res.NewPool())

// points returns the given dimension's numbers for each of n samples of a pixel.
func points(pixel, first, n uint32, dimension int) [][4]float32 {
	all := make([][4]float32, n)
	for i := range n {
		s := NewSampler(matrices, 9, pixel, first+i)
		u := s.Get4D(Dimension(dimension))
		all[i] = [4]float32{u.X, u.Y, u.Z, u.W}
	}
	return all
}

// fillsCells reports whether every cell of a grid with 2^bits[d] steps in dimension d holds equally many.
func fillsCells(all [][4]float32, bits [4]int) bool {
	counts := make([]int, 1<<(bits[0]+bits[1]+bits[2]+bits[3]))
	for _, p := range all {
		cell := 0
		for d, u := range p {
			cell = cell<<bits[d] | int(u*float32(int(1)<<bits[d]))
		}
		counts[cell]++
	}
	for _, count := range counts {
		if count != len(all)/len(counts) {
			return false
		}
	}
	return true
}

func TestEveryPowerOfTwoOfSamplesIsANet(t *testing.T) {
	for _, m := range []int{2, 6, 11, 16} {
		for dimension, first := range []uint32{0, 0, 1 << 16} {
			all := points(uint32(m), first, 1<<m, dimension)
			grids := [][4]int{{0, 0, m, 0}, {0, 0, 0, m}}
			for x := range m + 1 {
				grids = append(grids, [4]int{x, m - x, 0, 0})
			}
			if m > 3 { // the first three dimensions have a quality of t = 1
				grids = append(grids, [4]int{(m - 1) / 3, (m - 1) / 3, m - 1 - 2*((m-1)/3), 0})
			}
			for _, bits := range grids {
				if !fillsCells(all, bits) {
					t.Errorf("2^%d samples of dimension %d are uneven on the grid %v", m, dimension, bits)
				}
			}
		}
	}
}

func TestDimensionsPixelsAndRoundsAreUncorrelated(t *testing.T) {
	const n = 4096
	base := points(0, 0, n, 0)
	for name, other := range map[string][][4]float32{
		"the next dimension": points(0, 0, n, 1), "the next pixel": points(1, 0, n, 0), "the next round": points(0, 1<<16, n, 0),
	} {
		for d := range 4 {
			var sum float64
			for i := range base {
				sum += float64(base[i][d]-0.5) * float64(other[i][d]-0.5)
			}
			if z := 12 * sum / math.Sqrt(n); math.Abs(z) > 5 {
				t.Errorf("dimension %d follows that of %s: z = %.1f", d, name, z)
			}
		}
	}
}

func TestKeyedDimensionsAreStratifiedAndIndependent(t *testing.T) {
	const n = 4096
	all := make([][4]float32, n)
	both := 0
	for i := range all {
		s := NewSampler(matrices, 1, 2, uint32(i))
		keyed := s.Keyed(0)
		all[i] = [4]float32{keyed.At(3, 4), keyed.At(4, 3)}
		if all[i][0] < 0.5 && all[i][1] < 0.5 {
			both++
		}
	}
	if !fillsCells(all, [4]int{12}) || !fillsCells(all, [4]int{0, 12}) || math.Abs(float64(both)-n/4) > 5*math.Sqrt(n)/4 {
		t.Errorf("the keys are uneven, or agree in %d of %d samples", both, n)
	}
}

// A shadow's edge in a pixel is the product of a step in the pixel and one on the light.
func TestJointDecisionsAreStratifiedAgainstEachOther(t *testing.T) {
	const pixels, samples = 400, 256
	var joint, independent float64
	for pixel := range uint32(pixels) {
		var sums [2]float64
		var all [][4]float32
		for n := range uint32(samples) {
			s := NewSampler(matrices, 9, pixel, n)
			for i, u := range [2][2]vec.Vec4{{s.Joint4D(0), s.Joint4D(1)}, {s.Get4D(0), s.Get4D(1)}} {
				// Strata within each decision do nothing for a product of two factors of mean 0.
				sums[i] += float64((u[0].X+u[0].Y-1)*(u[1].X+u[1].Y-1)) / samples
			}
			u := s.Joint4D(pixel % 9)
			all = append(all, [4]float32{u.X, u.Y, u.Z, u.W})
		}
		if !fillsCells(all, [4]int{4, 4, 0, 0}) || !fillsCells(all, [4]int{0, 0, 8, 0}) {
			t.Fatalf("decision %d has lost its own strata", pixel%9)
		}
		joint, independent = joint+sums[0]*sums[0], independent+sums[1]*sums[1]
	}
	if better := joint < 0.1*independent; !better {
		t.Errorf("the squared errors are %g jointly and %g independently", joint/pixels, independent/pixels)
	}
}
