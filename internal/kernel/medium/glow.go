package medium

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/grid"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Blackbody returns the radiance that a medium which glows tends to, at a point of object space.
func (m *Medium) Blackbody(p vec.Vec3, lambda spectra.Sampled) spectra.Sampled {
	return Planck(lambda, m.Kelvin*m.Temperature.At(p)).Scale(m.Glow)
}

// GlowDensity returns the density per world volume with which a light sample takes a point in a cell of the
// majorants. toObject is the determinant of the transform to object space.
func (m *Medium) GlowDensity(cell uint32, toObject float32) float32 {
	probability := *m.GlowCells.At(cell)
	if cell > 0 {
		probability -= *m.GlowCells.At(cell - 1)
	}
	return min(probability*f32.Abs(m.Density.Majorants.ToCell.Determinant()*toObject), f32.Far)
}

// GlowPDF makes that density comparable with a scattered ray's, which is per steradian. Such a ray looks at the
// glow at each collision, real or null, so it samples a volume by its own density times the rate of collisions
// over the squared distance.
func GlowPDF(density, distance, collisionRate float32) float32 {
	return f32.Clamp(density*distance*distance/max(collisionRate, 1/f32.Far), 1e-15, 1e15)
}

// CollisionRate returns the rate of collisions, real or null, under a majorant of 1.
func (c Coefficients) CollisionRate() float32 { return c.Absorption.Add(c.Scattering).Greatest() }

// glowWeight returns the MIS weight of the glow at a collision.
func (b *Beam) glowWeight(m *Medium, walk *grid.Walk, rate float32) float32 {
	if !feature.Compiled(feature.Glows) || b.ScatterPDF == 0 || m.GlowCells.Len() == 0 {
		return 1
	}
	density := m.GlowDensity(m.Density.Majorants.Index(walk.Cell), b.ToObject)
	return sample.PowerHeuristic(b.ScatterPDF, GlowPDF(density, b.Behind+walk.T, rate*walk.Majorant))
}
