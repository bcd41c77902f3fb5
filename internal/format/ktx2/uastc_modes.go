package ktx2

// The channels that a mode has endpoints for.
const (
	lumaAlpha = 2
	rgb       = 3
	rgba      = 4
)

// uastcMode is the layout of a block.
type uastcMode struct {
	code, codeBits uint // the block's first bits
	hintBits       uint // help for transcoders to BC1 and ETC, of no use here
	channels       int
	patterns       *patternSet
	quantizer      *quantizer
	weightBits     uint
	dualPlane      bool
	solid          bool
}

// uastcModes gathers the KDFS tables "UASTC Mode Index encoding", "Block configuration bits" and
// "UASTC to ASTC configuration mapping". Mode 19 is reserved.
var uastcModes = [...]uastcMode{
	0:  {0x01, 4, 15, rgb, oneSubset, trits(6), 4, false, false},
	1:  {0x35, 6, 15, rgb, oneSubset, bitsOnly(8), 2, false, false},
	2:  {0x1d, 5, 15, rgb, twoSubsets, bitsOnly(4), 3, false, false},
	3:  {0x03, 5, 15, rgb, threeSubsets, trits(2), 2, false, false},
	4:  {0x13, 5, 15, rgb, twoSubsets, quints(3), 2, false, false},
	5:  {0x0b, 5, 15, rgb, oneSubset, bitsOnly(8), 3, false, false},
	6:  {0x1b, 5, 15, rgb, oneSubset, quints(5), 2, true, false},
	7:  {0x07, 5, 15, rgb, mode7Subsets, quints(3), 2, false, false},
	8:  {code: 0x17, codeBits: 5, solid: true},
	9:  {0x0f, 5, 23, rgba, twoSubsets, bitsOnly(4), 2, false, false},
	10: {0x02, 3, 17, rgba, oneSubset, trits(4), 4, false, false},
	11: {0x00, 2, 17, rgba, oneSubset, trits(4), 2, true, false},
	12: {0x06, 3, 17, rgba, oneSubset, trits(6), 3, false, false},
	13: {0x1f, 5, 23, rgba, oneSubset, bitsOnly(8), 1, true, false},
	14: {0x0d, 5, 23, rgba, oneSubset, bitsOnly(8), 2, false, false},
	15: {0x05, 7, 23, lumaAlpha, oneSubset, bitsOnly(8), 4, false, false},
	16: {0x15, 6, 23, lumaAlpha, twoSubsets, bitsOnly(8), 2, false, false},
	17: {0x25, 6, 23, lumaAlpha, oneSubset, bitsOnly(8), 2, true, false},
	18: {0x09, 4, 15, rgb, oneSubset, bitsOnly(5), 5, false, false},
}

// modeOf finds the mode of a block by its first seven bits.
var modeOf = func() (table [128]*uastcMode) {
	for i := range uastcModes {
		m := &uastcModes[i]
		for start := m.code; start < 128; start += 1 << m.codeBits {
			table[start] = m
		}
	}
	return table
}()
