// Package meshopt decodes the buffer views of glTF's KHR_meshopt_compression and of its predecessor,
// EXT_meshopt_compression, whose streams are a subset. It follows the appendices of the Khronos
// specification, which describe the codecs of Arseny Kapoulkine's meshoptimizer.
package meshopt

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/metatron-render/metatron/internal/base/memory"
)

// Mode is the codec of a stream, by its name in glTF.
type Mode string

// The modes.
const (
	Attributes Mode = "ATTRIBUTES" // elements of any kind
	Triangles  Mode = "TRIANGLES"  // the indices of a triangle list
	Indices    Mode = "INDICES"    // any other indices
)

// Format is what a stream does not say about itself.
type Format struct {
	Mode   Mode
	Filter Filter
	Count  int // of elements; a triangle is three
	Stride int // the bytes in an element
}

const maxStride = 256

var (
	le = binary.LittleEndian

	errTruncated = errors.New("the stream is truncated")
)

// Check reports whether the format is one that the specification allows, and whether a stream of
// size bytes could hold that many elements. If so, they take at most 1024 times its size.
func (f Format) Check(size int) error {
	var most int // elements
	switch f.Mode {
	case Attributes:
		if f.Stride < 4 || f.Stride > maxStride || f.Stride%4 != 0 {
			return fmt.Errorf("byteStride %d is not a multiple of 4 from 4 to %d", f.Stride, maxStride)
		}
		most = size / (f.Stride / 4) * blockLength(f.Stride) // a block has at least its control bytes
	case Triangles, Indices:
		if f.Stride != 2 && f.Stride != 4 {
			return fmt.Errorf("byteStride %d is neither 2 nor 4, as mode %s needs", f.Stride, f.Mode)
		}
		if f.Filter != NoFilter {
			return fmt.Errorf("mode %s takes no filter, but has %.40q", f.Mode, f.Filter)
		}
		if most = size; f.Mode == Triangles {
			if most = 3 * size; f.Count%3 != 0 {
				return fmt.Errorf("%d indices do not make whole triangles", f.Count)
			}
		}
	default:
		return fmt.Errorf("mode %.40q is unknown", f.Mode)
	}
	if f.Count < 0 || f.Count > most {
		return fmt.Errorf("%d bytes cannot hold %d elements", size, f.Count)
	}
	return f.Filter.check(f.Stride)
}

// Decode returns the Count times Stride bytes that a stream stands for. The stream must have its
// exact length, since its end holds data.
func Decode(stream []byte, f Format) ([]byte, error) {
	if err := f.Check(len(stream)); err != nil {
		return nil, err
	}
	if len(stream) == 0 {
		return nil, errTruncated
	}
	decode := decodeAttributes
	switch f.Mode {
	case Triangles:
		decode = decodeTriangles
	case Indices:
		decode = decodeIndices
	}
	out, err := memory.Make[byte]("the decompressed view", f.Count*f.Stride)
	if err != nil {
		return nil, err
	}
	if err := decode(out, f.Stride, stream[0], stream[1:]); err != nil {
		return nil, err
	}
	f.Filter.apply(out, f.Stride)
	return out, nil
}

func errHeader(header byte, mode Mode) error {
	return fmt.Errorf("the stream starts with %#02x, which is no known version of mode %s", header, mode)
}
