package walk

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// Whole trees are tested where they are built, against the query of package bvh.

func TestEdgeFunctionsSurviveCancellation(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 100_000 {
		size := []float32{1e-30, 1, 1e30}[i%3]
		x := vec.V3(random.Float32()-0.5, random.Float32()-0.5, 1).Scale(size)
		y := x.Scale(random.Float32()) // in line with the ray, but for rounding
		_, exponent := math.Frexp(float64(size))
		want := math.Ldexp(float64(x.Y)*float64(y.Z)-float64(y.Y)*float64(x.Z), -2*(exponent-1))
		if got := float64(edgeFunctions(x, y, 0).X); !(math.Abs(got-want) <= 0x1p-22*math.Abs(want)) {
			t.Fatalf("the edge function of %v and %v is %g, want %g", x, y, got, want)
		}
	}
}
