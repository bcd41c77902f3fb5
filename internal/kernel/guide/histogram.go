package guide

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// Side is the number of rows and of columns of a [Histogram].
const Side = 32

// Histogram is a distribution of directions. They are projected onto an octahedron, which is unfolded into a
// square. Its pole is the mean normal of its cell, so that the directions that matter have no seam between them.
type Histogram struct {
	Columns [Side]CDF // of the bins within each row
	Rows    CDF
	Frame   vec.Frame
}

// CDF is a cumulative distribution over [Side] bins, in one cache line. It holds where each bin starts, out of
// [Total], in 16 bits.
type CDF struct{ Starts [Side / 2]uint32 }

// Total stands for a probability of 1 in a [CDF].
const Total = 1 << 14

func (c *CDF) start(bin uint32) uint32 { return c.Starts[bin/2] >> (bin % 2 * 16) & 0xffff }

// width returns a bin's share of [Total].
func (c *CDF) width(bin uint32) float32 {
	end := c.start((bin + 1) % Side)
	if bin == Side-1 {
		end = Total
	}
	return float32(int32(end - c.start(bin)))
}

// find returns the last bin that starts at or before a place.
func (c *CDF) find(place uint32) (bin uint32) {
	for step := uint32(Side / 2); step > 0; step /= 2 {
		bin += step & ((place-c.start(bin+step))>>31 - 1)
	}
	return bin
}

// sample maps [0, 1) to [0, Side), and returns the bin too.
func (c *CDF) sample(u float32) (x float32, bin uint32) {
	const inside = 0.999 // so that rounding cannot lead into a bin of another density
	bin = c.find(uint32(u * Total))
	return float32(int32(bin)) + (1-inside)/2 + inside*(u*Total-float32(int32(c.start(bin))))/c.width(bin), bin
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
	return h.Rows.width(row) * h.Columns[row].width(column) / (Total * Total * solidAngle)
}

// Sample draws a direction. It keeps the strata of u.
func (h *Histogram) Sample(u vec.Vec2) vec.Vec3 {
	y, row := h.Rows.sample(u.Y)
	x, _ := h.Columns[row].sample(u.X)
	x, y = x*(2.0/Side)-1, y*(2.0/Side)-1
	z := 1 - f32.Abs(x) - f32.Abs(y)
	if z < 0 {
		x, y = x+z*f32.Sign(x), y+z*f32.Sign(y)
	}
	return h.Frame.ToWorld(vec.V3(x, y, z).Normalize())
}
