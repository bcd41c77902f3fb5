package path

import (
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

func TestRouletteGoesByTheBrightestWavelengthAndKeepsTheMean(t *testing.T) {
	for _, c := range []struct {
		name       string
		throughput spectra.Sampled
		roughDepth uint32
		survival   float64
	}{
		{"a saturated colour goes on", spectra.Sampled{Z: 0.25}, 1, 1},
		{"a dim grey is ended at random", spectra.Sampled{X: 0.05, Y: 0.05, Z: 0.05, W: 0.05}, 1, 0.25},
		{"a dim colour fares as well as that grey", spectra.Sampled{Y: 0.05}, 2, 0.25},
		{"the third rough bounce asks for more", spectra.Sampled{Y: 0.15}, 3, 0.5},
		{"the threshold stops rising", spectra.Sampled{Y: 0.2}, 40, 0.5},
		{"a black path ends", spectra.Sampled{}, 1, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			const draws = 1000
			var survival, mean float64
			for i := range draws {
				p := path{throughput: c.throughput, roughDepth: c.roughDepth}
				if p.survivesRoulette(&vertex{}, (float32(i)+0.5)/draws) {
					survival, mean = survival+1.0/draws, mean+float64(p.throughput.Mean())/draws
				}
			}
			if agree := math.Abs(survival-c.survival) < 1e-6 && math.Abs(mean-float64(c.throughput.Mean())) < 1e-6; !agree {
				t.Errorf("%v survive with a mean of %v, want %v and %v", survival, mean, c.survival, c.throughput.Mean())
			}
		})
	}
}
