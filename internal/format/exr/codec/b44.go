package codec

import (
	"math"
	"sync"

	"github.com/metatron-render/metatron/internal/format/exr/half"
)

const maxB44Ratio = 11 // three bytes code a flat square of 32

// b44 packs each 4×4 square of halves into 14 bytes, or in B44A into 3 if it is flat. Planes of other
// types are stored.
type b44 struct{}

func (b44) decompress(b *block, packed []byte) error {
	bits := bitReader{data: packed}
	for i := range b.planes {
		if p := &b.planes[i]; p.Type == Half {
			readB44Plane(p, &bits)
		} else {
			copy(p.data, packed[bits.at/8:])
			bits.at += 8 * len(p.data)
		}
		if bits.overrun() {
			return errTruncated
		}
	}
	return checkLength(len(packed), bits.at/8)
}

func readB44Plane(p *Plane, bits *bitReader) {
	for top := 0; top < p.Bounds.Dy(); top += 4 {
		for left := 0; left < p.Bounds.Dx(); left += 4 {
			square := readB44Square(bits)
			if p.Perceptual {
				logarithm := b44Logarithm()
				for i, h := range square {
					square[i] = logarithm[h]
				}
			}
			p.setSquare(left, top, 4, square[:])
		}
	}
}

// readB44Square reads the corner's value, a shift, and 15 biased differences to scale by it. These go
// column by column: from the value above in the first, and from the value to the left in the others.
func readB44Square(bits *bitReader) (square [16]uint16) {
	const flat, bias = 13, 32
	square[0] = uint16(bits.read(16))
	if shift := bits.read(6); shift >= flat {
		bits.at += 2
		for i := range square {
			square[i] = square[0]
		}
	} else {
		difference := func() uint16 { return uint16((bits.read(6) - bias) << shift) }
		for y := 1; y < 4; y++ {
			square[4*y] = square[4*(y-1)] + difference()
		}
		for x := 1; x < 4; x++ {
			for y := range 4 {
				square[4*y+x] = square[4*y+x-1] + difference()
			}
		}
	}

	// The halves were mapped to integers that sort as they do.
	for i, ordered := range square {
		if ordered >= 0x8000 {
			square[i] = ordered - 0x8000
		} else {
			square[i] = ^ordered
		}
	}
	return square
}

// b44Logarithm undoes the exp(v/8) that a perceptual channel goes through before it is packed.
var b44Logarithm = sync.OnceValue(func() *[1 << 16]uint16 {
	return half.Tabulate(func(v float64) float64 {
		if v < 0 {
			return 0
		}
		return 8 * math.Log(v)
	})
})
