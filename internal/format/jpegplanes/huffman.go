package jpegplanes

import (
	"errors"
	"io"
)

// huffmanTable is a canonical code (annex C): the codes of one length are consecutive, in the order of their symbols.
type huffmanTable struct {
	counts  []byte // of the codes of each length from 1 to 16
	symbols []byte
}

// readHuffmanTables reads the tables of one segment (B.2.4.2).
func (d *decoder) readHuffmanTables(segment []byte) error {
	for len(segment) > 0 {
		class, index := segment[0]>>4, segment[0]&15
		if class > 1 || index > 3 || len(segment) < 17 {
			return errors.New("a bad Huffman table")
		}
		counts, total := segment[1:17], 0
		for _, count := range counts {
			total += int(count)
		}
		if len(segment) < 17+total {
			return errors.New("a Huffman table is cut short")
		}
		d.codes[class][index], segment = &huffmanTable{counts, segment[17:][:total]}, segment[17+total:]
	}
	return nil
}

// bitReader reads entropy-coded data, up to the next marker. After an error it gives zeros.
type bitReader struct {
	rest    []byte
	current byte
	left    int // bits of current
	err     error
}

func (r *bitReader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *bitReader) bit() int {
	if r.left == 0 {
		r.nextByte()
	}
	r.left--
	return int(r.current >> r.left & 1)
}

func (r *bitReader) nextByte() {
	r.current, r.left = 0, 8
	switch {
	case len(r.rest) < 2: // a marker has to follow
		r.fail(io.ErrUnexpectedEOF)
	case r.rest[0] != 0xff:
		r.current, r.rest = r.rest[0], r.rest[1:]
	case r.rest[1] == 0:
		r.current, r.rest = 0xff, r.rest[2:]
	default:
		r.fail(errors.New("a scan ends before its last block"))
	}
}

func (r *bitReader) bits(n int) (value int) {
	for range n {
		value = value<<1 | r.bit()
	}
	return value
}

// signed reads a number of a magnitude category (F.2.2.1). A first bit of 0 makes it negative.
func (r *bitReader) signed(category int) int {
	value := r.bits(category)
	if category > 0 && value>>(category-1) == 0 {
		value -= 1<<category - 1
	}
	return value
}

// symbol reads one code (F.2.2.3).
func (r *bitReader) symbol(t *huffmanTable) int {
	rank, shorter := 0, 0 // the code's place among those of its length, and the number of shorter codes
	for _, count := range t.counts {
		if rank = rank<<1 | r.bit(); rank < int(count) {
			return int(t.symbols[shorter+rank])
		}
		rank, shorter = rank-int(count), shorter+int(count)
	}
	r.fail(errors.New("a code that is not in its Huffman table"))
	return 0
}
