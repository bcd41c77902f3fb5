package ktx2

import (
	"encoding/binary"
	"errors"
)

// bitReader reads a stream from the lowest bit of its first byte. It gives zeros past the end and
// keeps its first failure, so that a loop of bounded length need ask for err only once.
type bitReader struct {
	data    []byte
	at      int // in bits
	failure error
}

var errCutShort = errors.New("the stream is cut short")

// peek returns the next 25 bits or more.
func (r *bitReader) peek() uint32 {
	i := r.at >> 3
	if i+4 <= len(r.data) {
		return binary.LittleEndian.Uint32(r.data[i:]) >> (r.at & 7)
	}
	var tail [4]byte
	copy(tail[:], r.data[min(i, len(r.data)):])
	return binary.LittleEndian.Uint32(tail[:]) >> (r.at & 7)
}

// read takes a number of up to 25 bits.
func (r *bitReader) read(bits int) int {
	value := r.peek() & (1<<bits - 1)
	r.at += bits
	return int(value)
}

// varint takes a number sent in chunks, lowest first, each followed by a bit that says "more".
func (r *bitReader) varint(chunkBits int) int {
	value := 0
	for shift := 0; shift < 32; shift += chunkBits {
		value |= r.read(chunkBits) << shift
		if r.read(1) == 0 {
			return value
		}
	}
	r.fail("a run length of over 32 bits")
	return 0
}

func (r *bitReader) fail(cause string) {
	if r.failure = r.err(); r.failure == nil {
		r.failure = errors.New(cause)
	}
}

func (r *bitReader) err() error {
	if r.failure == nil && r.at > 8*len(r.data) {
		return errCutShort
	}
	return r.failure
}
