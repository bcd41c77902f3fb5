package exr

import (
	"fmt"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/color/cie"
)

// Chromaticities is the CIE x and y of red, green, blue and white.
type Chromaticities [4][2]float32

var (
	rec709       = Chromaticities{{0.64, 0.33}, {0.3, 0.6}, {0.15, 0.06}, {0.3127, 0.329}}
	xyzPrimaries = [][2]float32{{1, 0}, {0, 1}, {0, 0}}
)

// near compares chromaticities, which writers round in various ways.
func near(a, b [][2]float32) bool {
	return slices.EqualFunc(a, b, func(p, q [2]float32) bool {
		return math.Hypot(float64(p[0]-q[0]), float64(p[1]-q[1])) <= 1e-3
	})
}

func (c *Chromaticities) widen() (wide [4][2]float64) {
	for i, xy := range c {
		wide[i] = [2]float64{float64(xy[0]), float64(xy[1])}
	}
	return wide
}

func (c *Chromaticities) white() cie.Triple { return cie.White(c.widen()[3]) }

func (c *Chromaticities) toXYZ() cie.Matrix { return cie.FromXYZ(c.widen()).Inverse() }

// toRec709 returns the matrix to Rec. 709, which takes white to white. XYZ is the exception: it holds
// colours as they were measured, and its equal-energy white is only a way to say so.
func (c *Chromaticities) toRec709() (xform.Transform, error) {
	toXYZ := c.toXYZ()
	if !near(c[:3], xyzPrimaries) {
		toXYZ = cie.Adaptation(c.white(), rec709.white()).Mul(toXYZ)
	}
	columns := cie.FromXYZ(rec709.widen()).Mul(toXYZ)
	m := xform.Transform{X: columns[0], Y: columns[1], Z: columns[2]}

	const extreme = 1e6 // real colour spaces are within a factor of ten
	if sound := c[3][1] > 0 && m.Within(extreme) && math.Abs(m.Determinant()) > 1/extreme; !sound {
		return m, fmt.Errorf("the chromaticities %v are not those of a colour space", *c)
	}
	return m, nil
}
