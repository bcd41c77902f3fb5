package medium

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/grid"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Beam is the state of a path or a shadow ray while it crosses media.
//
// Distances are drawn for one wavelength, the hero, and weighted over all four by the balance heuristic,
// so that a strongly coloured medium does not cause fireflies (Miller et al., "A Null-Scattering Path Integral
// Formulation of Light Transport", 2019).
type Beam struct {
	Throughput spectra.Sampled
	PDFRatios  spectra.Sampled // the path's density for each wavelength as the hero, over the mean of the four
	Hero       spectra.Sampled // 1 at the hero wavelength and 0 at the others; all 0 for a shadow ray, which never scatters
	Emitted    spectra.Sampled // gathered so far, times the throughput there
	Random     sample.Stream
	T          float32 // how far along its ray it is

	// For multiple importance sampling against light samples of a glow.
	ScatterPDF float32 // with which the vertex that took them scattered the ray; 0 if there is none
	Behind     float32 // how far that vertex is behind the ray's origin
	ToObject   float32 // the determinant of the transform to the medium's space
}

// applyEvent takes in an event with the given contribution and density at each wavelength.
func (b *Beam) applyEvent(value, pdf spectra.Sampled) {
	ratios := b.PDFRatios.Mul(pdf)
	inverse := 1 / max(ratios.Mean(), 1/f32.Far)
	b.Throughput, b.PDFRatios = b.Throughput.Mul(value).Scale(inverse), ratios.Scale(inverse)
}

// Cross takes the beam through a medium, up to tMax along a ray in the medium's object
// space, whose direction is one world unit long. It reports whether it scatters before.
func (b *Beam) Cross(m *Medium, c Coefficients, lambda spectra.Sampled, ray geometry.Ray, tMax float32) bool {
	if b.Hero == (spectra.Sampled{}) {
		c = Coefficients{Absorption: c.Absorption.Add(c.Scattering)}
	}
	if feature.Compiled(feature.Grids) && m.Density != nil {
		return b.track(m, c, lambda, ray, tMax)
	}

	// The transmittance of absorption has a closed form, so only scattering is sampled.
	distance, scattered := tMax-b.T, false
	if rate := c.Scattering.Dot(b.Hero); feature.Compiled(feature.Media) && rate > 0 {
		freePath := -f32.Log(1-b.Random.Next()) / rate
		distance, scattered = min(freePath, distance), freePath < distance
	}
	b.T += distance
	b.Throughput = b.Throughput.Mul(c.Absorption.Scale(-distance).Max(spectra.Flat(-87)).Exp())
	if feature.Compiled(feature.Media) && c.Scattering.Positive() {
		pdf := c.Scattering.Scale(-distance).Max(spectra.Flat(-87)).Exp()
		if scattered {
			pdf = pdf.Mul(c.Scattering.Scale(1 / c.Scattering.Greatest()))
		}
		b.applyEvent(pdf, pdf)
	}
	return scattered
}

// maxCollisions bounds the work in a grid that is absurdly dense. A beam that reaches it is absorbed.
const maxCollisions = 1 << 14

// track is delta tracking: null scattering fills the medium up to its majorant, and the beam stops at each
// collision, real or null. Where it does not scatter, its weight is that of ratio tracking (Novák et al. 2014).
func (b *Beam) track(m *Medium, c Coefficients, lambda spectra.Sampled, ray geometry.Ray, tMax float32) bool {
	rate := c.CollisionRate()
	var walk grid.Walk
	walk.Start(&m.Density.Majorants, ray.Origin, ray.Direction, b.T, tMax)
	b.T = tMax
	for range uint32(maxCollisions) {
		if rate <= 0 || !walk.Advance(&m.Density.Majorants, -f32.Log(1-b.Random.Next())/rate) {
			return false
		}
		p := ray.At(walk.T)
		scale := min(m.Density.At(p)/walk.Majorant, 1) / rate
		pAbsorb, pScatter := c.Absorption.Scale(scale), c.Scattering.Scale(scale)
		if m.Temperature != nil && b.Hero != (spectra.Sampled{}) {
			b.Emitted = b.Emitted.Add(b.Throughput.Mul(pAbsorb).Mul(m.Blackbody(p, lambda)).Scale(b.glowWeight(m, &walk, rate)))
		}
		if b.Random.Next() < pScatter.Dot(b.Hero) {
			b.T = walk.T
			b.applyEvent(pScatter, pScatter)
			return true
		}
		pNull := spectra.Flat(1).Sub(pScatter).Max(spectra.Sampled{})
		b.applyEvent(pNull.Sub(pAbsorb).Max(spectra.Sampled{}), pNull)

		if survival := 32 * b.Throughput.Greatest(); survival < 1 { // Russian roulette
			if b.Random.Next() >= survival {
				break
			}
			b.Throughput = b.Throughput.Scale(1 / survival)
		}
	}
	b.Throughput = spectra.Sampled{}
	return false
}
