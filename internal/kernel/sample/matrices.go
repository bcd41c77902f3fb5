package sample

import (
	"math/bits"

	"github.com/metatron-render/metatron/internal/kernel/res"
)

//go:generate go run ./gen

// NewMatrices tabulates the Sobol sequence for [NewSampler], in the order of each quadruple. That has 256 entries for
// the low byte of an index and 256 for the high one, each under the byte's reversed value.
func NewMatrices(pool *res.Pool) res.Buf[SobolEntry] {
	entries := make([]SobolEntry, quadruples*entriesPerQuadruple)
	for i := range entries {
		index := uint32(bits.Reverse8(uint8(i))) << (8 * (i >> 8 & 1))
		columns := orders[i/entriesPerQuadruple][:]
		p := SobolPoint(index>>len(columns)<<len(columns) | multiply(columns, index))
		entries[i] = SobolEntry{p[0] | p[1]<<16, p[2] | p[3]<<16}
	}
	return res.NewBuf(pool, entries)
}

// generators holds the matrices of Sobol's second to fourth dimensions. The primitive polynomials and the initial
// direction numbers are from Joe and Kuo (2008).
var generators = [3][16]uint32{directions(0b11, 1), directions(0b111, 1, 3), directions(0b1011, 1, 3, 1)}

// SobolPoint returns one of the first 2¹⁶ points of the sequence, as reversed 16-bit fractions.
func SobolPoint(index uint32) [4]uint32 {
	return [4]uint32{index, multiply(generators[0][:], index), multiply(generators[1][:], index), multiply(generators[2][:], index)}
}

// multiply returns the product of a matrix over GF(2) with as many bits of a vector as it has columns.
func multiply(columns []uint32, vector uint32) (product uint32) {
	for bit, column := range columns {
		product ^= (vector >> bit & 1) * column
	}
	return product
}

// directions extends the initial direction numbers by the polynomial's recurrence, and returns
// them as reversed fractions.
func directions(polynomial uint32, m ...uint32) (columns [16]uint32) {
	degree := len(m)
	for k := range columns {
		if k >= degree {
			next := m[k-degree]
			for j := 1; j <= degree; j++ {
				next ^= (polynomial >> (degree - j) & 1) * m[k-j] << j
			}
			m = append(m, next)
		}
		columns[k] = bits.Reverse32(m[k] << (31 - k))
	}
	return columns
}
