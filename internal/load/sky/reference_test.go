package sky

import (
	"math"
	"math/rand/v2"
	"testing"
)

// tracedIrradiance follows photons down through flat layers of the same air, with none of the model's
// approximations, and returns how much light meets the ground for an irradiance of 1 from space.
func tracedIrradiance(o optics, muSun float64) float64 {
	const photons, layers = 20000, 100
	var slabs [layers]matter // from the top
	for i := range slabs {
		top, bottom := rowHeight(layers-i, layers+1), rowHeight(layers-i-1, layers+1)
		slabs[i] = matterAt((top+bottom)/2, top-bottom)
	}
	random := rand.New(rand.NewPCG(1, 2))
	scatter := func(m matter) (cosine float64, absorbed bool) {
		u, cosine := random.Float64()*o.extinction(m), 2*random.Float64()-1
		switch g := lobeCosine; {
		case u < o.lobe(m):
			ratio := (1 - g*g) / (1 + g*cosine)
			return (1 + g*g - ratio*ratio) / (2 * g), false
		case u < o.lobe(m)+o.rayleigh(m):
			for 2*random.Float64() > 1+cosine*cosine {
				cosine = 2*random.Float64() - 1
			}
		}
		return cosine, u > o.lobe(m)+o.rayleigh(m)+o.isotropic(m)
	}

	arrivals := 0
	for range photons {
		for layer, within, down := 0, 0.0, muSun; layer >= 0; {
			if layer == layers {
				arrivals++
				if random.Float64() > groundAlbedo {
					break
				}
				layer, within, down = layers-1, 1, -math.Sqrt(random.Float64())
			}
			switch within += down * random.ExpFloat64() / o.extinction(slabs[layer]); {
			case within > 1:
				layer, within = layer+1, 0
			case within < 0:
				layer, within = layer-1, 1
			default:
				cosine, absorbed := scatter(slabs[layer])
				if down = cosineBetween(down, cosine, math.Pi*random.Float64()); absorbed {
					layer = -1
				}
			}
		}
	}
	return muSun * float64(arrivals) / photons
}

func TestIrradianceIsNearThatOfTracedPhotons(t *testing.T) {
	for _, o := range []Options{{60, 1}, {60, 2.5}, {20, 2.5}, {60, 8}, {25, 8}, {60, 20}} {
		s, a := computed(t, o.Elevation, o.Turbidity), newAtmosphere(o)
		for _, b := range []int{2, 4, 7} {
			got := float64(s.texel(0, height-1)[b]) * math.Pi / groundAlbedo / a.sunlight[b]
			want := tracedIrradiance(a.optics[b], math.Sin(a.elevation))
			t.Logf("%v, band %d: %.3f of the traced irradiance", o, b, got/want)
			if !(math.Abs(got/want-1) <= 0.1) {
				t.Errorf("%v, band %d: got %.4f, want %.4f", o, b, got, want)
			}
		}
	}
}
