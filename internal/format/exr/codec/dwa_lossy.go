package codec

import (
	"math"
	"sync"

	"github.com/metatron-render/metatron/internal/format/exr/half"
)

// A lossyGroup is one plane, or red, green and blue that are stored as Y′CbCr. It is coded in 8×8 squares.
type lossyGroup []*Plane

func (g lossyGroup) squares() int {
	size := g[0].Bounds.Size()
	return ((size.X + 7) / 8) * ((size.Y + 7) / 8)
}

// coefficients is what is left of a block's cosine coefficients, which are halves.
type coefficients struct {
	dc []byte   // one for each square, plane after plane
	ac []uint16 // square after square, with a group's planes taking turns
}

func (g lossyGroup) decode(c *coefficients) error {
	size, count := g[0].Bounds.Size(), g.squares()
	across := (size.X + 7) / 8
	var squares [3]square
	for n := range count {
		for i := range g {
			if err := c.readSquare(&squares[i], le.Uint16(c.dc[2*(i*count+n):])); err != nil {
				return err
			}
		}
		if len(g) == 3 {
			yCbCrToRGB(&squares)
		}
		for i, p := range g {
			halves := toHalves(&squares[i], len(g) == 3 || !p.Perceptual)
			p.setSquare(n%across*8, n/across*8, 8, halves[:])
		}
	}
	c.dc = c.dc[2*len(g)*count:]
	return nil
}

// readSquare takes the next square's AC coefficients, and transforms them. A word 0xffnn stands for nn
// zeros, and 0xff00 for all that remain.
func (c *coefficients) readSquare(s *square, dc uint16) error {
	const zeros = 0xff00
	*s = square{0: half.ToFloat(dc)}
	flat := true
	for i := 1; i < len(s); c.ac = c.ac[1:] {
		switch {
		case len(c.ac) == 0:
			return errTruncated
		case c.ac[0] == zeros:
			i = len(s)
		case c.ac[0] > zeros:
			i += int(c.ac[0] - zeros)
		default:
			s[zigzag[i]], flat = half.ToFloat(c.ac[0]), false
			i++
		}
	}
	if flat {
		s.inverseFlatDCT()
	} else {
		s.inverseDCT()
	}
	return nil
}

// yCbCrToRGB applies the matrix of Rec. 709, rounded as the format has it.
func yCbCrToRGB(s *[3]square) {
	for i := range s[0] {
		y, cb, cr := s[0][i], s[1][i], s[2][i]
		s[0][i], s[1][i], s[2][i] = y+mul(1.5747, cr), y-mul(0.1873, cb)-mul(0.4682, cr), y+mul(1.8556, cb)
	}
}

func toHalves(s *square, linearize bool) (halves [64]uint16) {
	for i, v := range s {
		halves[i] = half.FromFloat(v)
	}
	if linearize {
		linear := dwaLinear()
		for i, h := range halves {
			halves[i] = linear[h]
		}
	}
	return halves
}

// dwaLinear undoes the transfer curve: a gamma of 2.2 up to 1, and a logarithm of the same slope beyond.
var dwaLinear = sync.OnceValue(func() *[1 << 16]uint16 {
	const gamma = 2.2
	return half.Tabulate(func(v float64) float64 {
		size := math.Abs(v)
		if size <= 1 {
			return math.Copysign(math.Pow(size, float64(float32(gamma))), v)
		}
		return math.Copysign(math.Pow(float64(float32(math.Exp(gamma))), size-1), v)
	})
})
