package path

import (
	"math"
	"testing"
)

func TestTheWeightsOfTheTwoStrategiesAddUpToOne(t *testing.T) {
	densities := []float32{1e-30, 1e-3, 0.3, 1, 2, 700, 1e30}
	for _, learned := range []bool{false, true} {
		for _, light := range densities {
			for _, scatter := range densities {
				sum := Combined.misWeight(LightsOnly, light, scatter, learned) + Combined.misWeight(ScatterOnly, scatter, light, learned)
				if !(math.Abs(float64(sum-1)) < 1e-6) {
					t.Errorf("learned %v, densities %g and %g: the sum is %g", learned, light, scatter, sum)
				}
			}
			if alone := Combined.misWeight(LightsOnly, light, 0, learned); alone != 1 {
				t.Errorf("learned %v: light that only one strategy finds has the weight %g", learned, alone)
			}
		}
	}
}
