package sample

import (
	"math/bits"

	"github.com/metatron-render/metatron/internal/kernel/res"
)

// NewMatrices tabulates the first four Sobol generator matrices for [NewSampler]: 256 entries for the
// low byte of an index and 256 for the high one, each under the byte's reversed value.
func NewMatrices(pool *res.Pool) res.Buf[SobolEntry] {
	// Primitive polynomials and initial direction numbers from Joe and Kuo (2008).
	y, z, w := directions(0b11, 1), directions(0b111, 1, 3), directions(0b1011, 1, 3, 1)
	entries := make([]SobolEntry, 512)
	for i := range entries {
		index := uint32(bits.Reverse8(uint8(i))) << (8 * (i / 256))
		entries[i].XY = index
		for bit := range 16 {
			if index>>bit&1 != 0 {
				entries[i].XY ^= y[bit] << 16
				entries[i].ZW ^= z[bit] | w[bit]<<16
			}
		}
	}
	return res.NewBuf(pool, entries)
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
