package flip

import "math"

type color [3]float32

// The matrices between linear Rec. 709 and CIE XYZ, with each of X, Y and Z divided by its value for white.
var (
	rgbToXYZ = [3]color{{0.4339499, 0.3762098, 0.1898403}, {0.2126729, 0.7151522, 0.0721750}, {0.0177566, 0.1094680, 0.8727755}}
	xyzToRGB = [3]color{{3.0799551, -1.5371390, -0.5428161}, {-0.9212586, 1.8760111, 0.0452475}, {0.0528874, -0.2040259, 1.1511385}}
)

func (c color) dot(d color) float32 { return c[0]*d[0] + c[1]*d[1] + c[2]*d[2] }

func (c color) by(m *[3]color) color { return color{c.dot(m[0]), c.dot(m[1]), c.dot(m[2])} }

// toOpponent returns luminance, red-green and blue-yellow. This is the paper's YyCxCz without its
// scales and offset, which pass through a normalised filter unchanged.
func toOpponent(rgb color) color {
	xyz := rgb.by(&rgbToXYZ)
	return color{xyz[1], xyz[0] - xyz[1], xyz[1] - xyz[2]}
}

func fromOpponent(c color) color { return color{c[0] + c[1], c[0], c[0] - c[2]}.by(&xyzToRGB) }

// lobe is a term a·√(π/b)·exp(-π²x²/b) of a contrast sensitivity function, with x in degrees.
type lobe struct{ a, b float64 }

const widestLobe = 0.04

// sensitivity holds the lobes of each opponent channel.
var sensitivity = [3][]lobe{{{1, 0.0047}}, {{1, 0.0053}}, {{34.1, widestLobe}, {13.5, 0.025}}}

// seenColors removes the detail that is too fine for the eye.
func seenColors(opponents [3]plane) []color {
	deviation := func(b float64) float64 { return pixelsPerDegree * math.Sqrt(b/2) / math.Pi }
	radius := int(math.Ceil(3 * deviation(widestLobe)))

	colors := make([]color, len(opponents[0].values))
	for c, lobes := range sensitivity {
		kernels, total := make([]kernel, len(lobes)), 0.0
		for j, l := range lobes {
			kernels[j] = gaussian(deviation(l.b), radius, func(float64) float64 { return math.Sqrt(l.a * math.Sqrt(math.Pi/l.b)) })
			total += math.Pow(kernels[j].sum(), 2)
		}
		for _, k := range kernels {
			for i, v := range opponents[c].across(k).down(k).values {
				colors[i][c] += v / float32(total)
			}
		}
	}
	for i, c := range colors {
		rgb := fromOpponent(c)
		colors[i] = huntLab(color{clip(rgb[0]), clip(rgb[1]), clip(rgb[2])})
	}
	return colors
}

// huntLab returns CIE L*a*b* with the chroma scaled by lightness, since dark colours look less vivid.
func huntLab(rgb color) color {
	const knee = 6.0 / 29
	f := rgb.by(&rgbToXYZ)
	for c, v := range f {
		if v > knee*knee*knee {
			f[c] = float32(math.Cbrt(float64(v)))
		} else {
			f[c] = v/(3*knee*knee) + 4.0/29
		}
	}
	lightness := 116*f[1] - 16
	return color{lightness, 5 * lightness * (f[0] - f[1]), 2 * lightness * (f[1] - f[2])}
}

// colorDistance is the HyAB distance, compressed by the exponent qc.
func colorDistance(p, q color) float64 {
	const qc = 0.7
	l, a, b := float64(p[0]-q[0]), float64(p[1]-q[1]), float64(p[2]-q[2])
	return power(math.Abs(l)+math.Sqrt(a*a+b*b), qc)
}

// colorError spends most of its range on the smaller distances. Green to blue is distance 1.
func colorError(distance float64) float64 {
	const pc, pt = 0.4, 0.95
	if distance < pc {
		return distance * pt / pc
	}
	return pt + (distance-pc)*(1-pt)/(1-pc)
}
