package meshopt

import (
	"errors"
	"fmt"
)

// reader consumes bytes. Past their end it gives zeros and keeps the error for later.
type reader struct {
	rest []byte
	err  error
}

// fill reads len(dst) bytes.
func (r *reader) fill(dst []byte) {
	n := copy(dst, r.rest)
	if r.rest = r.rest[n:]; n < len(dst) {
		clear(dst[n:])
		r.err = errTruncated
	}
}

func (r *reader) byte() byte {
	if len(r.rest) == 0 {
		r.err = errTruncated
		return 0
	}
	b := r.rest[0]
	r.rest = r.rest[1:]
	return b
}

// varint reads an unsigned LEB128 number. Bits beyond 32 are dropped.
func (r *reader) varint() uint32 {
	var v uint32
	for shift := 0; shift < 32; shift += 7 {
		b := r.byte()
		if v |= uint32(b&0x7f) << shift; b < 0x80 {
			return v
		}
	}
	r.err = errors.New("an index is longer than five bytes")
	return 0
}

// finish returns an error unless exactly the bytes that there were have been read.
func (r *reader) finish() error {
	if r.err == nil && len(r.rest) > 0 {
		return fmt.Errorf("%d bytes of the stream are left over", len(r.rest))
	}
	return r.err
}

// unzigzag maps 0, 1, 2, 3 and so on to 0, -1, 1, -2 in two's complement.
func unzigzag[T uint8 | uint16 | uint32](v T) T { return v>>1 ^ -(v & 1) }
