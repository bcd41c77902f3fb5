package ktx2

import "math/bits"

// pattern is a partition of a block's texels into subsets.
type pattern struct {
	subset  [16]uint8
	anchors uint16 // a bit for each subset's first texel, whose weights are stored without their top bit
}

// patternSet is the partitions that a mode chooses from.
type patternSet struct {
	subsets   int
	indexBits uint
	list      []pattern
}

// UASTC's patterns are those of ASTC that BC7 has too. These are their ASTC seeds (KDFS, "ASTC
// Partition Index for UASTC PAT values").
var (
	oneSubset  = newPatternSet(1, 0)
	twoSubsets = newPatternSet(2, 28, 20, 16, 29, 91, 9, 107, 72, 149, 204, 50, 114, 496, 17, 78,
		39, 252, 828, 43, 156, 116, 210, 476, 273, 684, 359, 246, 195, 694, 524)
	threeSubsets = newPatternSet(3, 260, 74, 32, 156, 183, 15, 745, 0, 335, 902, 254)
	mode7Subsets = newPatternSet(2, 36, 48, 61, 137, 161, 183, 226, 281, 302, 307, 479, 495, 593,
		594, 605, 799, 812, 988, 993)
)

func newPatternSet(subsets int, seeds ...uint32) *patternSet {
	set := &patternSet{subsets, uint(bits.Len(uint(len(seeds) - 1))), make([]pattern, len(seeds))}
	for i, seed := range seeds {
		p := &set.list[i]
		var seen [3]bool
		for texel := range uint32(16) {
			subset := astcSubset(seed, subsets, texel%4, texel/4)
			p.subset[texel] = uint8(subset)
			if !seen[subset] {
				seen[subset] = true
				p.anchors |= 1 << texel
			}
		}
	}
	return set
}

// astcSubset is ASTC's partition function for a flat, small block (KDFS, "Partition Pattern
// Generation"). The seed's hash gives each subset a sawtooth ramp, and the highest one wins.
func astcSubset(seed uint32, subsets int, x, y uint32) int {
	hash := astcHash(seed + 1024*uint32(subsets-1))
	xShift, yShift := uint32(5), 5-seed>>1&1
	if subsets == 3 {
		xShift = 6
	}
	if seed&1 == 1 {
		xShift, yShift = yShift, xShift
	}
	winner, highest := 0, uint32(0)
	for subset := range subsets {
		dx, dy := hash>>(8*subset)&15, hash>>(8*subset+4)&15
		height := (dx*dx>>xShift*2*x + dy*dy>>yShift*2*y + hash>>(14-4*subset)) & 63
		if height > highest {
			winner, highest = subset, height
		}
	}
	return winner
}

// astcHash is the specification's hash52, with its shifted sums gathered into products.
func astcHash(h uint32) uint32 {
	h = (h ^ h>>15) * 0xeede0891 // (1 - 2¹⁷)(1 + 2⁷)(1 + 2⁴)
	h = (h ^ h>>5) * (1 + 1<<16)
	h ^= h >> 7
	h ^= h >> 3
	h ^= h << 6
	return h ^ h>>17
}
