// Package chisquare tests that a sampler of directions follows the density that it claims.
package chisquare

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/metatron-render/metatron/internal/base/vec"
)

const (
	rows, columns = 16, 32 // cells of equal solid angle
	detail        = 20     // quadrature points along each side of a cell
	samples       = 1 << 17

	// Cells that expect fewer samples are pooled, as Pearson's statistic needs.
	fewest = 8
	// A right sampler exceeds this many standard deviations about once in 30,000 tests.
	limit = 4
)

// Test draws directions from draw, which may give none, and compares their histogram with the integral
// of pdf. Lobes must be wider than about a degree.
func Test(draw func(u vec.Vec4) (vec.Vec3, bool), pdf func(w vec.Vec3) float32) error {
	// The last cell is for the draws that give nothing.
	var observed, expected [rows*columns + 1]float64
	random := rand.New(rand.NewPCG(1, 2))
	for range samples {
		cell := rows * columns
		if w, ok := draw(vec.V4(random.Float32(), random.Float32(), random.Float32(), random.Float32())); ok {
			if unit := math.Abs(float64(w.Length())-1) < 1e-4; !unit {
				return fmt.Errorf("%v is no unit vector", w)
			}
			row, column := float64(1-w.Y)/2*rows, (math.Atan2(float64(w.Z), float64(w.X))/(2*math.Pi)+0.5)*columns
			cell = min(max(int(row), 0), rows-1)*columns + min(int(column), columns-1)
		}
		observed[cell]++
	}

	if observed[rows*columns] == samples {
		return errors.New("no draw gave a direction")
	}

	var total float64
	Integrate(func(cell int, w vec.Vec3, solidAngle float64) {
		share := float64(pdf(w)) * solidAngle
		expected[cell], total = expected[cell]+share*samples, total+share
	})
	if sound := total < 1.005; !sound {
		return fmt.Errorf("the density integrates to %.4f", total)
	}
	// The quadrature's own error would swamp that cell if it were nearly empty.
	if none := rows * columns; math.Abs(observed[none]/samples-(1-total)) < 0.002 {
		expected[none] = observed[none]
	} else {
		expected[none] = max(1-total, 0) * samples
	}
	return pearson(observed[:], expected[:])
}

func pearson(observed, expected []float64) error {
	var statistic, freedom, pooledObserved, pooledExpected float64
	for i, want := range expected {
		if want < fewest {
			pooledObserved, pooledExpected = pooledObserved+observed[i], pooledExpected+want
		} else {
			statistic, freedom = statistic+(observed[i]-want)*(observed[i]-want)/want, freedom+1
		}
	}
	statistic += (pooledObserved - pooledExpected) * (pooledObserved - pooledExpected) / max(pooledExpected, fewest)
	// Wilson and Hilferty: the cube root of χ² is nearly normal.
	spread := 2 / (9 * freedom)
	if z := (math.Cbrt(statistic/freedom) - 1 + spread) / math.Sqrt(spread); !(z <= limit) {
		return fmt.Errorf("χ² is %.0f for %.0f degrees of freedom: %.1f standard deviations too high", statistic, freedom, z)
	}
	return nil
}

// Integrate visits the points of a quadrature over the sphere. Its poles are at ±Y, away from the
// lobes of a surface that faces Z.
func Integrate(visit func(cell int, w vec.Vec3, solidAngle float64)) {
	for i := range rows * detail {
		y := 1 - 2*(float64(i)+0.5)/(rows*detail)
		radius := math.Sqrt(1 - y*y)
		_, shift := math.Modf(float64(i) * math.Phi) // so that no edge lines up with the points
		for j := range columns * detail {
			sin, cos := math.Sincos(2 * math.Pi * ((float64(j)+shift)/(columns*detail) - 0.5))
			visit(i/detail*columns+j/detail, vec.V3(float32(radius*cos), float32(y), float32(radius*sin)), 4*math.Pi/(rows*columns*detail*detail))
		}
	}
}
