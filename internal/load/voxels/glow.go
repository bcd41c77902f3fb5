package voxels

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/medium"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Glow says where a medium emits, by the cells of its density's majorants.
type Glow struct {
	Cells    []float32       // their cumulative distribution; nil if nothing is seen to emit
	ToObject xform.Transform // from the coordinates of cells
	Power    float64         // the integral of density times radiance over object space
}

// evenShare of the samples is spread over all the cells with any density, since a few points can miss a hot voxel.
const evenShare = 0.1

// probes are the points of a cell that its power is estimated from: the corners of a tetrahedron.
var probes = [...]vec.Vec3{{X: 0.25, Y: 0.25, Z: 0.25}, {X: 0.75, Y: 0.75, Z: 0.25}, {X: 0.75, Y: 0.25, Z: 0.75}, {X: 0.25, Y: 0.75, Z: 0.75}}

// MeasureGlow describes a medium that has a density and a temperature.
func MeasureGlow(m *medium.Medium) Glow {
	majorants := &m.Density.Majorants
	g := Glow{ToObject: xform.FromAffine(&majorants.ToCell).Inverse()}
	toObject, lambda := g.ToObject.Affine(), spectra.Of(460, 530, 590, 630)
	powers := make([]float64, majorants.Values.Len())
	var total, filled float64
	for i, majorant := range majorants.Values.Slice() {
		if majorant <= 0 {
			continue
		}
		filled++
		for _, probe := range probes {
			p := toObject.Point(majorants.Cell(uint32(i)).Add(probe))
			power := float64(m.Density.At(p)) * float64(medium.Planck(lambda, m.Kelvin*m.Temperature.At(p)).Mean()) / float64(len(probes))
			powers[i], total = powers[i]+power, total+power
		}
	}
	if usable := total > 0 && total < math.MaxFloat32; !usable {
		return g
	}

	g.Power = total * math.Abs(g.ToObject.Determinant()) * float64(m.Glow)
	g.Cells = make([]float32, len(powers))
	var sum float64
	for i, majorant := range majorants.Values.Slice() {
		if majorant > 0 {
			sum += (1-evenShare)*powers[i]/total + evenShare/filled
		}
		g.Cells[i] = float32(sum)
	}
	g.Cells[len(g.Cells)-1] = 1
	return g
}
