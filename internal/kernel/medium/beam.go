package medium

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/grid"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Beam is light on its way through media.
//
// Distances are drawn for one wavelength, the hero, and weighed over all four by the balance heuristic,
// so that a strongly coloured medium does not blow up (Miller et al., "A Null-Scattering Path Integral
// Formulation of Light Transport", 2019).
type Beam struct {
	Throughput spectra.Sampled
	Odds       spectra.Sampled // how likely each wavelength would have made the path; their mean is 1
	Hero       spectra.Sampled // 1 at that wavelength; all 0 for a shadow ray, which never scatters
	Emitted    spectra.Sampled // gathered so far, times the throughput there
	Random     sample.Stream
	T          float32 // how far along its ray it is
}

// weigh takes in an event with the given contribution and density at each wavelength.
func (b *Beam) weigh(value, density spectra.Sampled) {
	odds := b.Odds.Mul(density)
	inverse := 1 / max(odds.Mean(), 1/f32.Far)
	b.Throughput, b.Odds = b.Throughput.Mul(value).Scale(inverse), odds.Scale(inverse)
}

// Cross takes the beam through a medium, up to the distance end along a ray in the medium's object
// space, whose direction is one world unit long. It reports whether it scatters before.
func (b *Beam) Cross(m *Medium, c Coefficients, lambda spectra.Sampled, ray geometry.Ray, end float32) bool {
	if b.Hero == (vec.Vec4{}) {
		c = Coefficients{Absorption: c.Absorption.Add(c.Scattering)}
	}
	if feature.Compiled(feature.Grids) && m.Density != nil {
		return b.track(m, c, lambda, ray, end)
	}

	// Absorption is known exactly, so only scattering is left to chance.
	distance, scatters := end-b.T, false
	if rate := c.Scattering.Dot(b.Hero); feature.Compiled(feature.Media) && rate > 0 {
		free := -f32.Log(1-b.Random.Next()) / rate
		distance, scatters = min(free, distance), free < distance
	}
	b.T += distance
	b.Throughput = b.Throughput.Mul(exp(c.Absorption.Scale(-distance).Max(vec.Splat4(-87))))
	if feature.Compiled(feature.Media) && c.Scattering.Greatest() > 0 {
		density := exp(c.Scattering.Scale(-distance).Max(vec.Splat4(-87)))
		if scatters {
			density = density.Mul(c.Scattering.Scale(1 / c.Scattering.Greatest()))
		}
		b.weigh(density, density)
	}
	return scatters
}

// maxCollisions bounds the work in a grid that is absurdly dense. A beam that reaches it is absorbed.
const maxCollisions = 1 << 14

// track fills the medium up to its majorant with matter that does nothing, and stops at each collision
// with either. Where it does not scatter, its weight is that of ratio tracking (Novák et al. 2014).
func (b *Beam) track(m *Medium, c Coefficients, lambda spectra.Sampled, ray geometry.Ray, end float32) bool {
	rate := c.Absorption.Add(c.Scattering).Greatest()
	var walk grid.Walk
	walk.Start(&m.Density.Majorants, ray.Origin, ray.Direction, b.T, end)
	b.T = end
	for range uint32(maxCollisions) {
		if rate <= 0 || !walk.Advance(&m.Density.Majorants, -f32.Log(1-b.Random.Next())/rate) {
			return false
		}
		p := ray.At(walk.T)
		share := min(m.Density.At(p)/walk.Ceiling, 1) / rate
		absorbed, scattered := c.Absorption.Scale(share), c.Scattering.Scale(share)
		if m.Temperature != nil && b.Hero != (vec.Vec4{}) {
			b.Emitted = b.Emitted.Add(b.Throughput.Mul(absorbed).Mul(planck(lambda, m.Kelvin*m.Temperature.At(p))).Scale(m.Glow))
		}
		if b.Random.Next() < scattered.Dot(b.Hero) {
			b.T = walk.T
			b.weigh(scattered, scattered)
			return true
		}
		passed := vec.Splat4(1).Sub(scattered).Max(vec.Vec4{})
		b.weigh(passed.Sub(absorbed).Max(vec.Vec4{}), passed)

		if chance := 32 * b.Throughput.Greatest(); chance < 1 { // Russian roulette
			if b.Random.Next() >= chance {
				break
			}
			b.Throughput = b.Throughput.Scale(1 / chance)
		}
	}
	b.Throughput = vec.Vec4{}
	return false
}
