package guide

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/sample"
)

// Side is the number of rows and of columns of a [Histogram].
const Side = 32

// Histogram is a distribution of directions. They are projected onto an octahedron, which is unfolded into a
// square. Its pole is the mean normal of its cell, so that the directions that matter have no seam between them.
type Histogram struct {
	Frame vec.Frame
	// These are cumulative distributions from 0 to 1: of the rows, and of the bins within each.
	Rows    [Side + 1]float32
	Columns [Side][Side + 1]float32
}

// Square returns the place of a direction in [0, Side]², and the solid angle of a unit of area there.
func (h *Histogram) Square(wi vec.Vec3) (x, y, solidAngle float32) {
	local := h.Frame.ToLocal(wi)
	norm := f32.Abs(local.X) + f32.Abs(local.Y) + f32.Abs(local.Z)
	x, y = local.X/norm, local.Y/norm
	if local.Z < 0 {
		x, y = (1-f32.Abs(y))*f32.Sign(x), (1-f32.Abs(x))*f32.Sign(y)
	}
	return (x + 1) * (Side / 2), (y + 1) * (Side / 2), norm * norm * norm * (4.0 / (Side * Side))
}

// PDF returns the density of a direction, per steradian.
func (h *Histogram) PDF(wi vec.Vec3) float32 {
	x, y, solidAngle := h.Square(wi)
	column, row := min(uint32(x), Side-1), min(uint32(y), Side-1)
	return (h.Rows[row+1] - h.Rows[row]) * (h.Columns[row][column+1] - h.Columns[row][column]) / solidAngle
}

// Sample draws a direction. It keeps the strata of u.
func (h *Histogram) Sample(u vec.Vec2) vec.Vec3 {
	var row, column uint32
	for step := uint32(Side / 2); step > 0; step /= 2 {
		row += step & sample.AtMost(h.Rows[row+step], u.Y)
	}
	for step := uint32(Side / 2); step > 0; step /= 2 {
		column += step & sample.AtMost(h.Columns[row][column+step], u.X)
	}
	y := float32(row) + (u.Y-h.Rows[row])/(h.Rows[row+1]-h.Rows[row])
	x := float32(column) + (u.X-h.Columns[row][column])/(h.Columns[row][column+1]-h.Columns[row][column])

	x, y = x*(2.0/Side)-1, y*(2.0/Side)-1
	z := 1 - f32.Abs(x) - f32.Abs(y)
	if z < 0 {
		x, y = x+z*f32.Sign(x), y+z*f32.Sign(y)
	}
	return h.Frame.ToWorld(vec.V3(x, y, z).Normalize())
}
