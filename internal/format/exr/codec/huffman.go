package codec

import "errors"

const (
	maxHuffmanRatio = 454 // at best, nine bits code a run of 255 words

	longestCode = 58
	lookupBits  = 12 // codes up to this length are found in one step
)

var errHuffman = errors.New("invalid Huffman code")

// huffman decodes the 16-bit words of PIZ and DWA. The code is canonical: among codes of one length,
// values rise with the symbol, and longer codes come before shorter ones.
type huffman struct {
	symbols [longestCode + 1][]uint32 // by the length of their code
	first   [longestCode + 1]uint64   // the code of symbols[length][0]
	lookup  [1 << lookupBits]shortCode
}

type shortCode struct{ symbol, length uint32 }

// decode fills words exactly. A stream is a header, the lengths of the codes, and the coded symbols.
// The last symbol is no word: it repeats the word before as often as the next 8 bits say.
func (h *huffman) decode(words []uint16, packed []byte) error {
	const headerSize = 20
	if len(packed) < headerSize {
		return errTruncated
	}
	lowest, repeat, bitCount := le.Uint32(packed), le.Uint32(packed[4:]), le.Uint32(packed[12:])
	if lowest > repeat || repeat > 1<<16 {
		return errHuffman
	}
	bits := bitReader{data: packed[headerSize:]}
	if err := h.readLengths(&bits, lowest, repeat); err != nil {
		return err
	}
	if err := h.assignCodes(); err != nil {
		return err
	}

	bits.at = (bits.at + 7) &^ 7
	end := bits.at + int(bitCount)
	for n := 0; n < len(words); {
		symbol, ok := h.readSymbol(&bits)
		switch {
		case bits.overrun():
			return errTruncated
		case !ok || symbol == repeat && n == 0:
			return errHuffman
		case symbol == repeat:
			count := bits.read(8)
			if count > len(words)-n {
				return errExcess
			}
			for range count {
				words[n] = words[n-1]
				n++
			}
		default:
			words[n] = uint16(symbol)
			n++
		}
	}
	if bits.overrun() {
		return errTruncated
	}
	return checkLength(end, bits.at)
}

// readLengths reads 6 bits for each symbol. Values above the longest length stand for runs of unused symbols.
func (h *huffman) readLengths(bits *bitReader, lowest, highest uint32) error {
	const shortRun, longRun = longestCode + 1, 63
	for length := range h.symbols {
		h.symbols[length] = h.symbols[length][:0]
	}
	for symbol := lowest; symbol <= highest; {
		count := 1
		switch length := bits.read(6); {
		case length == longRun:
			count = 2 + longRun - shortRun + bits.read(8)
		case length >= shortRun:
			count = 2 + length - shortRun
		case length > 0:
			h.symbols[length] = append(h.symbols[length], symbol)
		}
		if bits.overrun() {
			return errTruncated
		}
		if symbol += uint32(count); symbol > highest+1 {
			return errHuffman
		}
	}
	return nil
}

func (h *huffman) assignCodes() error {
	clear(h.lookup[:])
	var code uint64
	for length := longestCode; length > 0; length-- {
		h.first[length] = code
		if code+uint64(len(h.symbols[length])) > 1<<length {
			return errHuffman
		}
		for _, symbol := range h.symbols[length] {
			if spare := lookupBits - length; spare >= 0 {
				for i := code << spare; i < (code+1)<<spare; i++ {
					h.lookup[i] = shortCode{symbol, uint32(length)}
				}
			}
			code++
		}
		code >>= 1
	}
	return nil
}

func (h *huffman) readSymbol(bits *bitReader) (symbol uint32, ok bool) {
	next := bits.peek()
	if code := h.lookup[next>>(64-lookupBits)]; code.length > 0 {
		bits.at += int(code.length)
		return code.symbol, true
	}
	for length := lookupBits + 1; length <= longestCode; length++ {
		if i := next>>(64-length) - h.first[length]; i < uint64(len(h.symbols[length])) {
			bits.at += length
			return h.symbols[length][i], true
		}
	}
	return 0, false
}
