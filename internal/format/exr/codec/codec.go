// Package codec unpacks the blocks of pixels in an OpenEXR file, and packs them with ZIP.
//
// "OpenEXR File Layout" leaves the compression methods to the reference library, so the layouts and
// constants here are those of OpenEXRCore.
package codec

import (
	"encoding/binary"
	"errors"
	"image"
	"slices"
)

// Method is a way to pack a block, numbered as in the compression attribute.
type Method uint8

// The methods that can be unpacked.
const (
	None Method = iota
	RLE
	ZIPS
	ZIP
	PIZ
	PXR24
	B44
	B44A
	DWAA
	DWAB
)

var methods = [...]struct {
	name            string
	lines, maxRatio int
	newDecompressor func() decompressor
}{
	None:  {"uncompressed", 1, 1, func() decompressor { return stored{} }},
	RLE:   {"RLE", 1, maxRunRatio, func() decompressor { return &rle{} }},
	ZIPS:  {"ZIPS", 1, maxDeflateRatio, func() decompressor { return &zip{} }},
	ZIP:   {"ZIP", 16, maxDeflateRatio, func() decompressor { return &zip{} }},
	PIZ:   {"PIZ", 32, maxHuffmanRatio, func() decompressor { return &piz{} }},
	PXR24: {"PXR24", 16, maxDeflateRatio * 4 / 3, func() decompressor { return &pxr24{} }},
	B44:   {"B44", 32, maxB44Ratio, func() decompressor { return b44{} }},
	B44A:  {"B44A", 32, maxB44Ratio, func() decompressor { return b44{} }},
	DWAA:  {"DWAA", 32, maxDWARatio, func() decompressor { return &dwa{} }},
	DWAB:  {"DWAB", 256, maxDWARatio, func() decompressor { return &dwa{} }},
}

// Supported reports whether m is one of the constants, as everything else in this package requires.
func (m Method) Supported() bool { return int(m) < len(methods) }

func (m Method) String() string { return methods[m].name }

// Lines returns the height of a block in a scanline file.
func (m Method) Lines() int { return methods[m].lines }

// MaxRatio bounds the ratio of raw size to packed size, and so what a small file can make us allocate.
func (m Method) MaxRatio() int { return methods[m].maxRatio }

// A decompressor fills every plane of a block. It keeps its buffers from one block to the next.
type decompressor interface {
	decompress(b *block, packed []byte) error
}

// stored is the decompressor of what is not compressed.
type stored struct{}

func (stored) decompress(b *block, raw []byte) error {
	if err := checkLength(len(raw), len(b.data)); err != nil {
		return err
	}
	b.setRows(raw)
	return nil
}

// A Decoder unpacks the blocks of one image, on one goroutine.
type Decoder struct {
	block        block
	decompressor decompressor
}

// NewDecoder returns a decoder of the channels, which are in the file's order.
func NewDecoder(m Method, channels []Channel) *Decoder {
	d := &Decoder{decompressor: methods[m].newDecompressor()}
	for _, c := range channels {
		d.block.planes = append(d.block.planes, Plane{Channel: c})
	}
	return d
}

// Decode returns a plane for each channel, which is valid until the next call. The bounds are relative
// to the data window. It allocates a few times their [RawSize], which the caller has to limit.
func (d *Decoder) Decode(packed []byte, bounds image.Rectangle) ([]Plane, error) {
	d.block.setBounds(bounds)
	decompressor := d.decompressor
	if len(packed) == len(d.block.data) { // whatever the method, a block that would not shrink is stored
		decompressor = stored{}
	}
	return d.block.planes, decompressor.decompress(&d.block, packed)
}

var (
	errTruncated = errors.New("too little data")
	errExcess    = errors.New("too much data")
)

func checkLength(got, want int) error {
	switch {
	case got < want:
		return errTruncated
	case got > want:
		return errExcess
	}
	return nil
}

var le = binary.LittleEndian

// resize returns a slice of n elements, in s's memory if they fit.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
