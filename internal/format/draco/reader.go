package draco

import (
	"cmp"
	"encoding/binary"
	"math"
)

// reader consumes little-endian data. After a failure it keeps the error and reads only zeros, so
// callers check once for a run of reads.
type reader struct {
	data []byte
	err  error
}

func (r *reader) fail(err error) {
	r.data, r.err = nil, r.cause(err)
}

// cause returns the reader's own error if it has one, since err may be only a result of the zeros
// read after it, and otherwise err.
func (r *reader) cause(err error) error { return cmp.Or(r.err, err) }

// has reports whether n more bytes remain, and fails if not.
func (r *reader) has(n int) bool {
	if n > len(r.data) {
		r.fail(malformed("it ends early"))
	}
	return r.err == nil
}

// bytes returns the next n bytes, or nil if there are fewer.
func (r *reader) bytes(n int) []byte {
	if !r.has(n) {
		return nil
	}
	b := r.data[:n]
	r.data = r.data[n:]
	return b
}

// uint reads an unsigned integer of up to four bytes.
func (r *reader) uint(size int) uint32 {
	var b [4]byte
	copy(b[:], r.bytes(size))
	return binary.LittleEndian.Uint32(b[:])
}

func (r *reader) uint8() uint8     { return uint8(r.uint(1)) }
func (r *reader) int32() int32     { return int32(r.uint(4)) }
func (r *reader) float32() float32 { return math.Float32frombits(r.uint(4)) }

// varint reads a LEB128 integer.
func (r *reader) varint() uint32 {
	v, n := binary.Uvarint(r.data)
	if n < 0 || v > math.MaxUint32 {
		r.fail(malformed("a number overflows 32 bits"))
		return 0
	}
	r.bytes(cmp.Or(n, len(r.data)+1)) // n is zero if the data ends inside the number.
	return uint32(v)
}

// count reads a varint that is a size or a number of things.
func (r *reader) count() int { return int(r.varint()) }

// block reads a size and that many bytes.
func (r *reader) block() []byte { return r.bytes(r.count()) }

// bitReader reads fields of bits, least significant first. Past the end it reads zeros.
type bitReader struct {
	data []byte
	at   int // in bits
}

// read reads a field of up to 32 bits.
func (b *bitReader) read(width int) uint32 {
	var window [8]byte
	copy(window[:], b.data[min(b.at/8, len(b.data)):])
	v := binary.LittleEndian.Uint64(window[:]) >> (b.at % 8)
	b.at += width
	return uint32(v & (1<<width - 1))
}

// used returns the number of bytes that the fields read so far reach into.
func (b *bitReader) used() int { return (b.at + 7) / 8 }
