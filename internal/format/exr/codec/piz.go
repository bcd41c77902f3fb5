package codec

import "errors"

// piz treats a block as 16-bit words. It replaces each by its rank among those that occur, applies a
// wavelet transform to each plane, and Huffman-codes the result.
type piz struct {
	huffman huffman
	values  []uint16 // by rank
	ranks   []uint16
}

func (p *piz) decompress(b *block, packed []byte) error {
	packed, err := p.readValues(packed)
	if err != nil {
		return err
	}
	if len(packed) < 4 || uint64(le.Uint32(packed)) > uint64(len(packed)-4) {
		return errTruncated
	}
	p.ranks = resize(p.ranks, len(b.data)/2)
	if err := p.huffman.decode(p.ranks, packed[4:][:le.Uint32(packed)]); err != nil {
		return err
	}

	rest := p.ranks
	for _, plane := range b.planes {
		if len(plane.data) == 0 {
			continue
		}
		// The low and the high words of a 32-bit type are transformed apart.
		w := wavelet{size: plane.Bounds.Size(), stride: plane.Type.Size() / 2, modular: len(p.values) > 1<<14}
		for word := range w.stride {
			w.invert(rest[word:])
		}
		rest = rest[len(plane.data)/2:]
	}

	for i, rank := range p.ranks {
		if int(rank) >= len(p.values) {
			return errors.New("a value is not in the block's table")
		}
		le.PutUint16(b.data[2*i:], p.values[rank])
	}
	return nil
}

// readValues reads a bitmap of the words that occur, of which only the bytes from first to last are
// stored. Zero always counts. It returns what follows.
func (p *piz) readValues(packed []byte) ([]byte, error) {
	if len(packed) < 4 {
		return nil, errTruncated
	}
	first, last, packed := int(le.Uint16(packed)), int(le.Uint16(packed[2:])), packed[4:]
	size := max(last-first+1, 0)
	switch {
	case last >= 1<<16/8:
		return nil, errors.New("the table of values is too long")
	case size > len(packed):
		return nil, errTruncated
	}
	p.values = append(p.values[:0], 0)
	for i, bits := range packed[:size] {
		for value := 8 * (first + i); bits != 0; value, bits = value+1, bits>>1 {
			if bits&1 != 0 && value != 0 {
				p.values = append(p.values, uint16(value))
			}
		}
	}
	return packed[size:], nil
}
