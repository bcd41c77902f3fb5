package jpegplanes

import "math"

// zigzag gives the place in a block, by rows, of each coefficient in the order of figure A.6.
var zigzag = func() (places [64]int) {
	k := 0
	for diagonal := range 15 {
		for i := max(diagonal-7, 0); i <= min(diagonal, 7); i++ {
			row, column := i, diagonal-i
			if diagonal%2 == 0 { // these run upwards
				row, column = column, row
			}
			places[k] = 8*row + column
			k++
		}
	}
	return places
}()

// basis holds C(u)/2 · cos((2x+1)uπ/16) at [u][x], the factors of the inverse DCT (A.3.3).
var basis = func() (table [8][8]float32) {
	for u := range table {
		scale := 0.5
		if u == 0 {
			scale /= math.Sqrt2
		}
		for x := range table[u] {
			table[u][x] = float32(scale * math.Cos(float64((2*x+1)*u)*math.Pi/16))
		}
	}
	return table
}()

// reconstruct turns a component's coefficients into its samples.
func (c *component) reconstruct() {
	c.Stride, c.Samples = 8*c.across, make([]byte, 64*len(c.blocks))
	for i := range c.blocks {
		inverseDCT(&c.blocks[i], c.quantizer, c.Samples[8*(i/c.across*c.Stride+i%c.across):], c.Stride)
	}
	c.blocks = nil
}

// inverseDCT transforms along the rows and then down the columns. It skips the zeros, which most coefficients are.
func inverseDCT(b *block, quantizer *[64]uint16, samples []byte, stride int) {
	var rows [8][8]float32
	used := 0 // the rows after these are zero
	for k, coefficient := range b {
		if coefficient == 0 {
			continue
		}
		v, u, value := zigzag[k]/8, zigzag[k]%8, float32(coefficient)*float32(quantizer[k])
		for x, factor := range &basis[u] {
			rows[v][x] += value * factor
		}
		used = max(used, v+1)
	}
	const levelShift = 128
	for y := range 8 {
		for x := range 8 {
			sum := float32(levelShift + 0.5)
			for v := range used {
				sum += rows[v][x] * basis[v][y]
			}
			samples[y*stride+x] = byte(min(max(sum, 0), 255))
		}
	}
}
