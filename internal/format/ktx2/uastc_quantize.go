package ktx2

// quantizer is a range of endpoint values, each stored as one digit in base 3 (a trit) or 5 (a
// quint), or none, and some plain bits.
type quantizer struct {
	base     uint32
	bits     uint
	packBits []uint     // the size of a pack of n digits; all but the last pack are full
	values   [256]uint8 // by digit<<bits | plain bits
}

func bitsOnly(bits uint) *quantizer {
	q := &quantizer{base: 1, bits: bits}
	for i := range 1 << bits {
		q.values[i] = uint8(replicate(i, bits, 8))
	}
	return q
}

func trits(bits uint) *quantizer  { return withDigit(3, bits, []uint{0, 2, 4, 5, 7, 8}) }
func quints(bits uint) *quantizer { return withDigit(5, bits, []uint{0, 3, 5, 7}) }

// withDigit follows the KDFS, "Endpoint Unquantization". The lowest bit mirrors the value about the
// middle of the range. The others, repeated, make a coarse 9-bit position, and the digit steps on
// from there.
func withDigit(base, bits uint, packBits []uint) *quantizer {
	// The specification's B and C, by the number of values in the range. B is spelt from its top
	// bit, with the plain bits named from the lowest as a, b, c...
	parameters := map[uint]struct {
		b string
		c int
	}{
		12: {"b000b0bb0", 93}, 40: {"cb0000cbc", 26}, 48: {"dcb000dcb", 22},
		160: {"edcb0000e", 6}, 192: {"fedcb000f", 5},
	}[base<<bits]

	q := &quantizer{base: uint32(base), bits: bits, packBits: packBits}
	for i := range int(base << bits) {
		coarse := 0
		for _, name := range parameters.b {
			coarse <<= 1
			if name != '0' {
				coarse |= i >> (name - 'a') & 1
			}
		}
		mirror := i & 1 * 0x1ff
		q.values[i] = uint8(mirror&0x80 | ((i>>bits*parameters.c+coarse)^mirror)>>2)
	}
	return q
}

// weightValues holds weights in 64ths, by their size in bits and their stored value.
var weightValues = func() (table [6][32]uint8) {
	for bits := uint(1); bits <= 5; bits++ {
		for i := range 1 << bits {
			weight := replicate(i, bits, 6)
			if weight > 32 {
				weight++
			}
			table[bits][i] = uint8(weight)
		}
	}
	return table
}()

// replicate widens a number by repeating its bits, which takes all ones to all ones.
func replicate(value int, from, to uint) int {
	value <<= to - from
	for filled := from; filled < to; filled *= 2 {
		value |= value >> filled
	}
	return value
}
