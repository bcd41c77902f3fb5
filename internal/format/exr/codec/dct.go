package codec

// square is 8×8 values or cosine coefficients, row after row.
type square [64]float32

// zigzag lists a square from low frequencies to high, back and forth along its diagonals, as JPEG does.
var zigzag = func() (order [64]uint8) {
	n := 0
	for diagonal := range 15 {
		for i := max(diagonal-7, 0); i <= min(diagonal, 7); i++ {
			x, y := i, diagonal-i
			if diagonal%2 == 1 {
				x, y = y, x
			}
			order[n] = uint8(8*y + x)
			n++
		}
	}
	return order
}()

// cosK is cos(Kπ/16)/2 with π = 3.14159, to the seven digits that OpenEXR uses. Better values would
// round more halves differently from it.
const (
	cos1 = 0.4903927
	cos2 = 0.4619398
	cos3 = 0.4157349
	cos4 = 0.3535536
	cos5 = 0.2777855
	cos6 = 0.1913422
	cos7 = 0.09754573
)

// mul is a product that no compiler fuses with a sum, so that every processor rounds it alike.
func mul(a, b float32) float32 { return float32(a * b) }

// inverseDCT undoes the orthonormal DCT-II, along the rows and then along the columns.
//
// The two passes are the same sums, bracketed as in OpenEXR's AVX code. That matters because the results
// are rounded to halves before the transfer curve, which turns a step of one into several.
func (s *square) inverseDCT() {
	for y := range 8 {
		s.inverseRow(y)
	}
	for x := range 8 {
		s.inverseColumn(x)
	}
}

func (s *square) inverseRow(y int) {
	f0, f1, f2, f3, f4, f5, f6, f7 := s.line(8*y, 1)
	s.setLine(8*y, 1, [4]float32{
		(mul(cos4, f0) + mul(cos2, f2)) + (mul(cos4, f4) + mul(cos6, f6)),
		(mul(cos4, f0) + mul(cos6, f2)) - (mul(cos4, f4) + mul(cos2, f6)),
		(mul(cos4, f0) - mul(cos6, f2)) - (mul(cos4, f4) - mul(cos2, f6)),
		(mul(cos4, f0) - mul(cos2, f2)) + (mul(cos4, f4) - mul(cos6, f6)),
	}, [4]float32{
		(mul(cos1, f1) + mul(cos3, f3)) + (mul(cos5, f5) + mul(cos7, f7)),
		(mul(cos3, f1) - mul(cos7, f3)) - (mul(cos1, f5) + mul(cos5, f7)),
		(mul(cos5, f1) - mul(cos1, f3)) + (mul(cos7, f5) + mul(cos3, f7)),
		(mul(cos7, f1) - mul(cos5, f3)) + (mul(cos3, f5) - mul(cos1, f7)),
	})
}

func (s *square) inverseColumn(x int) {
	f0, f1, f2, f3, f4, f5, f6, f7 := s.line(x, 8)
	s.setLine(x, 8, [4]float32{
		(mul(cos4, f0) + mul(cos4, f4)) + (mul(cos2, f2) + mul(cos6, f6)),
		(mul(cos4, f0) - mul(cos4, f4)) + (mul(cos6, f2) - mul(cos2, f6)),
		(mul(cos4, f0) - mul(cos4, f4)) - (mul(cos6, f2) - mul(cos2, f6)),
		(mul(cos4, f0) + mul(cos4, f4)) - (mul(cos2, f2) + mul(cos6, f6)),
	}, [4]float32{
		(mul(cos1, f1) + mul(cos3, f3)) + (mul(cos5, f5) + mul(cos7, f7)),
		mul(cos3, f1) - (mul(cos7, f3) + mul(cos1, f5)) - mul(cos5, f7),
		mul(cos5, f1) - mul(cos1, f3) + mul(cos7, f5) + mul(cos3, f7),
		(mul(cos7, f1) + mul(cos3, f5)) - (mul(cos5, f3) + mul(cos1, f7)),
	})
}

// line returns the coefficients of a row or column, by frequency.
func (s *square) line(first, stride int) (f0, f1, f2, f3, f4, f5, f6, f7 float32) {
	f := s[first:]
	return f[0], f[stride], f[2*stride], f[3*stride], f[4*stride], f[5*stride], f[6*stride], f[7*stride]
}

// setLine takes what the even and the odd frequencies add to the first half of a row or column. The
// former are symmetric about the middle and the latter antisymmetric, which gives the second half.
func (s *square) setLine(first, stride int, even, odd [4]float32) {
	for i := range even {
		s[first+i*stride], s[first+(7-i)*stride] = even[i]+odd[i], even[i]-odd[i]
	}
}

// inverseFlatDCT is inverseDCT for a square in which only the first coefficient is not zero.
func (s *square) inverseFlatDCT() {
	value := s[0] * cos4 * cos4
	for i := range s {
		s[i] = value
	}
}
