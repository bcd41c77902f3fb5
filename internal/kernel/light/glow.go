package light

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/medium"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Glow is a medium whose grid emits. A sample is a point of its volume, in a cell of the density's majorants
// that is chosen by its power (Villemin and Hery, "Practical Illumination from Flames", 2013).
type Glow struct {
	Material res.Tag[geometry.Material]
	ToObject vec.Affine // from the coordinates of cells
}

// sample draws a point of the glow, which was chosen with the probability pmf.
//
// A point has no density per steradian, so the sample takes [medium.GlowPDF], and its
// radiance is scaled to match.
func (l *Glow) sample(world *geometry.World, e Emitter, pmf float32, p vec.Vec3, w *spectra.Wavelengths, u vec.Vec2, incident *Sample) {
	m, instance := &res.As[material.Material](l.Material, world.Table).Interior.Medium, world.Instances.At(e.Instance)
	cell, rest := sample.Discrete(m.GlowCells, 0, m.GlowCells.Len(), u.X)
	random := sample.Hash(f32.Bits(rest) ^ sample.Hash(f32.Bits(u.Y)))
	within := vec.V3(u.Y, float32(random>>16)*0x1p-16, float32(random&0xffff)*0x1p-16)
	local := l.ToObject.Point(m.Density.Majorants.Cell(cell).Add(within))

	incident.End = instance.ToWorld.Point(local)
	toLight := incident.End.Sub(p)
	distance, c := max(toLight.Length(), 1e-18), m.Coefficients(world.Table, w, vec.Splat3(1))
	density := m.GlowDensity(cell, instance.ToObject.Determinant())
	incident.Wi = toLight.Scale(1 / distance)
	majorant := *m.Density.Majorants.Values.At(cell)
	incident.PDF = medium.GlowPDF(density, distance, c.CollisionRate()*majorant)
	emission := c.Absorption.Mul(m.Blackbody(local, w.Lambda)).Scale(m.Density.At(local))
	incident.Radiance = emission.Scale(incident.PDF / max(pmf*density*distance*distance, 1/f32.Far))
	incident.Delta, incident.Distant, incident.density = false, false, 0
	incident.Glow, incident.Instance = l.Material, e.Instance
}
