package exr

import (
	"fmt"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/xform"
)

// Chromaticities is the CIE x and y of red, green, blue and white.
type Chromaticities [4][2]float32

var (
	rec709       = Chromaticities{{0.64, 0.33}, {0.3, 0.6}, {0.15, 0.06}, {0.3127, 0.329}}
	xyzPrimaries = [][2]float32{{1, 0}, {0, 1}, {0, 0}}
)

// bradford takes XYZ to the sharpened cone responses of Lam (1985), as ICC profiles use them.
var bradford = xform.Transform{
	X: xform.Vector{0.8951, -0.7502, 0.0389},
	Y: xform.Vector{0.2664, 1.7135, -0.0685},
	Z: xform.Vector{-0.1614, 0.0367, 1.0296},
}

// near compares chromaticities, which writers round in various ways.
func near(a, b [][2]float32) bool {
	return slices.EqualFunc(a, b, func(p, q [2]float32) bool {
		return math.Hypot(float64(p[0]-q[0]), float64(p[1]-q[1])) <= 1e-3
	})
}

// xyz returns the colour of a chromaticity for which X + Y + Z = 1.
func xyz(xy [2]float32) xform.Vector {
	x, y := float64(xy[0]), float64(xy[1])
	return xform.Vector{x, y, 1 - x - y}
}

// white returns the XYZ of white at a luminance of 1.
func (c *Chromaticities) white() xform.Vector { return xyz(c[3]).Scale(1 / float64(c[3][1])) }

func diagonal(v xform.Vector) xform.Transform {
	return xform.Transform{X: xform.Vector{0: v[0]}, Y: xform.Vector{1: v[1]}, Z: xform.Vector{2: v[2]}}
}

// toXYZ returns the matrix from RGB to XYZ: the primaries, scaled so that they add up to white.
func (c *Chromaticities) toXYZ() xform.Transform {
	primaries := xform.Transform{X: xyz(c[0]), Y: xyz(c[1]), Z: xyz(c[2])}
	return primaries.Mul(diagonal(primaries.Inverse().Direction(c.white())))
}

// toRec709 returns the matrix to Rec. 709, which takes white to white. XYZ is the exception: it holds
// colours as they were measured, and its equal-energy white is only a way to say so.
func (c *Chromaticities) toRec709() (xform.Transform, error) {
	m := c.toXYZ()
	if !near(c[:3], xyzPrimaries) {
		from, to := diagonal(bradford.Direction(c.white())), diagonal(bradford.Direction(rec709.white()))
		m = bradford.Inverse().Mul(to).Mul(from.Inverse()).Mul(bradford).Mul(m)
	}
	m = rec709.toXYZ().Inverse().Mul(m)

	const extreme = 1e6 // real colour spaces are within a factor of ten
	if sound := c[3][1] > 0 && m.Within(extreme) && math.Abs(m.Determinant()) > 1/extreme; !sound {
		return m, fmt.Errorf("the chromaticities %v are not those of a colour space", *c)
	}
	return m, nil
}
