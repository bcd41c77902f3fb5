package cie

// White returns the XYZ of a chromaticity at luminance 1.
func White(xy [2]float64) Triple { return unitSum(xy).Scale(1 / xy[1]) }

// unitSum returns the colour of a chromaticity for which X + Y + Z = 1. It exists even where y is 0.
func unitSum(xy [2]float64) Triple { return Triple{xy[0], xy[1], 1 - xy[0] - xy[1]} }

// FromXYZ returns the matrix from XYZ to the RGB whose red, green, blue and white have the given
// x and y. It takes that white, at Y = 1, to (1, 1, 1).
func FromXYZ(chromaticities [4][2]float64) Matrix {
	c := chromaticities
	return toRGB(Matrix{unitSum(c[0]), unitSum(c[1]), unitSum(c[2])}, White(c[3]))
}

// Rec709 returns the matrix from XYZ to linear Rec. 709. Its white is the D65 of these tables at
// luminance 1, which is within 0.0001 of the standard's rounded chromaticity.
func Rec709() Matrix {
	white := XYZ(D65.At)
	return toRGB(Matrix{{0.64, 0.33, 0.03}, {0.30, 0.60, 0.10}, {0.15, 0.06, 0.79}}, white.Scale(1/white[1]))
}

// toRGB inverts the primaries, once they are scaled to add up to white.
func toRGB(primaries Matrix, white Triple) Matrix {
	return primaries.Mul(diagonal(primaries.Solve(white))).Inverse()
}

// Adaptation returns the matrix in XYZ that takes one white to another. It scales the sharpened cone
// responses of Lam (1985), which is the Bradford transform of ICC profiles.
func Adaptation(from, to Triple) Matrix {
	cones := Matrix{{0.8951, -0.7502, 0.0389}, {0.2664, 1.7135, -0.0685}, {-0.1614, 0.0367, 1.0296}}
	a, b := cones.Apply(from), cones.Apply(to)
	return cones.Inverse().Mul(diagonal(Triple{b[0] / a[0], b[1] / a[1], b[2] / a[2]})).Mul(cones)
}
