package codec

import "encoding/binary"

// bitReader reads each byte from its highest bit down. Past the end it reads zeros.
type bitReader struct {
	data []byte
	at   int // in bits
}

// peek returns the next 64 bits.
func (r *bitReader) peek() uint64 {
	next := r.data[min(r.at>>3, len(r.data)):]
	if len(next) < 9 {
		var padded [9]byte
		copy(padded[:], next)
		next = padded[:]
	}
	used := uint(r.at & 7)
	return binary.BigEndian.Uint64(next)<<used | uint64(next[8])>>(8-used)
}

func (r *bitReader) read(bits int) int {
	value := r.peek() >> (64 - bits)
	r.at += bits
	return int(value)
}

// overrun reports whether more was read than there is.
func (r *bitReader) overrun() bool { return r.at > 8*len(r.data) }
