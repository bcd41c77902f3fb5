package ktx2

import (
	"math/bits"
	"slices"
)

// huffman maps the next bits of a stream to the code that they begin with. Its length is a power
// of two.
type huffman []huffmanCode

type huffmanCode struct {
	symbol uint16
	length uint8 // 0 if there is no such code
}

// symbol takes one code. Bits that are no code fail the reader and give symbol 0.
func (r *bitReader) symbol(h huffman) int {
	code := h[int(r.peek())&(len(h)-1)]
	if code.length == 0 {
		r.fail("bits that are no Huffman code")
	}
	r.at += int(code.length)
	return int(code.symbol)
}

// huffman takes a table, sent as code lengths that are themselves run-length and Huffman coded
// (KTX specification, "Compressed Huffman Tables").
func (r *bitReader) huffman() huffman {
	const shortZeros, longZeros, shortRepeat, longRepeat = 17, 18, 19, 20
	order := [...]int{shortZeros, longZeros, shortRepeat, longRepeat, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15, 16}

	symbols := r.read(14)
	if symbols == 0 { // how the encoder writes a table that it never uses
		return huffman{{}}
	}
	sent := r.read(5)
	if sent > len(order) {
		r.fail("too many code-length codes")
		return huffman{{}}
	}
	var metaLengths [len(order)]uint8
	for _, symbol := range order[:sent] {
		metaLengths[symbol] = uint8(r.read(3))
	}
	meta := r.canonical(metaLengths[:])

	lengths := make([]uint8, 0, symbols)
	var previous uint8
	for len(lengths) < symbols {
		length, run := uint8(0), 1
		switch symbol := r.symbol(meta); symbol {
		case shortZeros:
			run = 3 + r.read(3)
		case longZeros:
			run = 11 + r.read(7)
		case shortRepeat:
			length, run = previous, 3+r.read(2)
		case longRepeat:
			length, run = previous, 7+r.read(7)
		default:
			length = uint8(symbol)
		}
		for range run {
			lengths = append(lengths, length)
		}
		previous = length
	}
	if len(lengths) > symbols {
		r.fail("more code lengths than symbols")
	}
	return r.canonical(lengths)
}

// canonical gives out codes in order of length and then of symbol (RFC 1951, section 3.2.2).
func (r *bitReader) canonical(lengths []uint8) huffman {
	longest := slices.Max(lengths)
	table := make(huffman, 1<<longest)
	code := 0
	for length := uint8(1); length <= longest; length++ {
		code <<= 1
		for symbol, l := range lengths {
			if l != length {
				continue
			}
			if code == 1<<length {
				r.fail("more Huffman codes than their lengths allow")
				return table
			}
			// A code is sent highest bit first, and may be followed by anything.
			for i := int(bits.Reverse16(uint16(code)) >> (16 - length)); i < len(table); i += 1 << length {
				table[i] = huffmanCode{uint16(symbol), length}
			}
			code++
		}
	}
	return table
}
