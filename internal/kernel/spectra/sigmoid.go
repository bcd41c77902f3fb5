package spectra

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// Sigmoid is the smooth spectrum of an RGB colour, after Jakob and Hanika, "A Low-Dimensional
// Function Space for Efficient Spectral Upsampling" (2019): Scale·(1 + x/√(1+x²)), where x is a
// quadratic in the wavelength.
//
// The paper fits every brightness. Here a colour whose greatest component is below ½ is a scaled
// copy of the one at ½. That shrinks the table, and most look-ups read one layer of it.
type Sigmoid struct {
	Coefficients vec.Vec3 // of t², t and 1, where t is [Reduced] wavelength
	Scale        float32
}

// The table of coefficients has one part for each component that can be the greatest. A part has
// layers for that component's value, each a square over the ratios of the other two to it.
const (
	SigmoidLayers = 12
	SigmoidSide   = 32
)

// SigmoidIndex returns the place of a node in the table.
func SigmoidIndex(greatest, layer, row, column uint32) uint32 {
	return ((greatest*SigmoidLayers+layer)*SigmoidSide+row)*SigmoidSide + column
}

// Reduced maps the visible range to [-1, 1].
func Reduced(lambda Sampled) Sampled {
	return lambda.Offset(-(Longest + Shortest) / 2).Scale(2.0 / (Longest - Shortest))
}

// Eval returns the spectrum at the given wavelengths.
func (s Sigmoid) Eval(lambda Sampled) Sampled {
	c := s.Coefficients
	if c == (vec.Vec3{}) {
		return Flat(s.Scale)
	}
	t := Reduced(lambda)
	x := t.Scale(c.X).Offset(c.Y).Mul(t).Offset(c.Z)
	return Of(squash(x.X), squash(x.Y), squash(x.Z), squash(x.W)).Scale(s.Scale)
}

// Peak returns the spectrum's greatest value in the visible range.
func (s Sigmoid) Peak() float32 {
	c := s.Coefficients
	x := c.X + f32.Abs(c.Y) + c.Z
	if f32.Abs(c.Y) < -2*c.X {
		x = c.Z - c.Y*c.Y/(4*c.X)
	}
	return s.Scale * squash(x)
}

func squash(x float32) float32 { return 1 + x/f32.Sqrt(1+x*x) }

// FromRGB returns the spectrum that shows as rgb under D65. No component may be negative. If none
// is above 1, neither is the spectrum.
func FromRGB(tables *Tables, rgb vec.Vec3) Sigmoid {
	greatest := rgb.Greatest()
	// Layers are at 1 - (1-t)²/2: closer together near 1, where the coefficients grow quickly.
	t := max(1-f32.SafeSqrt(2-2*greatest), 0)
	return lookUp(tables, rgb, t*(SigmoidLayers-1), min(greatest, max(0.5, 0.5*greatest)))
}

// FromUnboundedRGB is [FromRGB] for light: scaling the colour only scales the spectrum.
func FromUnboundedRGB(tables *Tables, rgb vec.Vec3) Sigmoid {
	return lookUp(tables, rgb, 0, rgb.Greatest())
}

func lookUp(tables *Tables, rgb vec.Vec3, layer, scale float32) Sigmoid {
	if rgb.X == rgb.Y && rgb.Y == rgb.Z {
		return Sigmoid{Scale: rgb.X}
	}
	part, top, a, b := uint32(0), rgb.X, rgb.Y, rgb.Z
	if rgb.Y > top {
		part, top, a, b = 1, rgb.Y, rgb.Z, rgb.X
	}
	if rgb.Z > top {
		part, top, a, b = 2, rgb.Z, rgb.X, rgb.Y
	}
	x, y := ratioAxis(a, top), ratioAxis(b, top)
	column, row, below := min(uint32(x), SigmoidSide-2), min(uint32(y), SigmoidSide-2), min(uint32(layer), SigmoidLayers-2)
	x, y = x-float32(column), y-float32(row)

	c := bilinear(tables, SigmoidIndex(part, below, row, column), x, y)
	if layer > 0 {
		c = c.Lerp(bilinear(tables, SigmoidIndex(part, below+1, row, column), x, y), layer-float32(below))
	}
	return Sigmoid{c, scale}
}

// ratioAxis returns the table coordinate of part/whole. Nodes are at t²/(t² + (1-t)²): closer
// together near pure colours and near grey.
func ratioAxis(part, whole float32) float32 {
	root := f32.Sqrt(part)
	return (SigmoidSide - 1) * root / (root + f32.Sqrt(whole-part))
}

func bilinear(tables *Tables, index uint32, x, y float32) vec.Vec3 {
	nodes := tables.Sigmoids
	return nodes.At(index).Scale((1 - x) * (1 - y)).
		Add(nodes.At(index + 1).Scale(x * (1 - y))).
		Add(nodes.At(index + SigmoidSide).Scale((1 - x) * y)).
		Add(nodes.At(index + SigmoidSide + 1).Scale(x * y))
}
