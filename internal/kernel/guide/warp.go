package guide

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/sample"
)

// WarpSide is the number of bins along each axis of a [LightWarp].
const WarpSide = 8

// LightWarp bends the random numbers of a light sample towards those that have found light in a cell, and away
// from lights that are hidden there or below its horizon. It works in primary sample space (Guo et al. 2018), so
// it serves every kind of light.
//
// Multiple importance sampling keeps the density of the plain light sample. Its weights still add up to 1, and a scattered
// ray then needs no inverse of the light sampler.
type LightWarp struct {
	WarpsChoice, WarpsPoint uint32 // 0 where that does not pay

	Choice  Steps           // of the number that chooses the emitter
	Rows    Steps           // of the second of the two that place a point on it,
	Columns [WarpSide]Steps // and of the first
}

// Steps is a piecewise constant density over [0, 1].
type Steps struct {
	CDF [WarpSide + 1]float32
}

// Warp returns the new numbers and their density. W is left as it is.
func (w *LightWarp) Warp(u vec.Vec4) (warped vec.Vec4, pdf float32) {
	pdf = 1
	if w.WarpsChoice != 0 {
		u.Z, pdf = w.Choice.warp(u.Z)
	}
	if w.WarpsPoint != 0 {
		y, rowPDF := w.Rows.warp(u.Y)
		x, columnPDF := w.Columns[Bin(y)].warp(u.X)
		u.X, u.Y, pdf = x, y, pdf*rowPDF*columnPDF
	}
	return u, pdf
}

// Bin returns the step that a number in [0, 1) is in.
func Bin(u float32) uint32 { return uint32(u * WarpSide) }

// PDF returns the density in a bin.
func (s *Steps) PDF(bin uint32) float32 { return (s.CDF[bin+1] - s.CDF[bin]) * WarpSide }

func (s *Steps) warp(u float32) (warped, pdf float32) {
	var bin uint32
	for step := uint32(WarpSide / 2); step > 0; step /= 2 {
		bin += step & sample.AtMost(s.CDF[bin+step], u)
	}
	pdf = s.PDF(bin)
	return min(float32(bin)/WarpSide+(u-s.CDF[bin])/pdf, f32.BelowOne), pdf
}
