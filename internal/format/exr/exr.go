// Package exr reads and writes OpenEXR images, following the document "OpenEXR File Layout".
//
// A file is a header, a table of offsets, and chunks. Each chunk holds one rectangular block of
// pixels and is compressed on its own, so chunks are coded in parallel.
package exr

import (
	"encoding/binary"
	"fmt"
)

// Image is a set of equally large channels.
type Image struct {
	Width, Height int
	Channels      []Channel
	Attributes    map[string]string // the header's attributes of type string

	// Chromaticities is nil for Rec. 709. The channels are as stored; [Image.RGB] converts them.
	Chromaticities *Chromaticities

	// CubeMap is set by [Decode] if the envmap attribute says that the image is the six faces of a cube.
	CubeMap bool
}

// Channel is one value for each pixel, row after row from the top.
type Channel struct {
	Name   string
	Pixels []float32
	Half   bool // [Encode] stores it in 16 bits
}

// Channel returns the pixels of the named channel, or nil if there is none.
func (img *Image) Channel(name string) []float32 {
	for _, c := range img.Channels {
		if c.Name == name {
			return c.Pixels
		}
	}
	return nil
}

// A FormatError reports that the input is not a valid OpenEXR file.
type FormatError string

func (e FormatError) Error() string { return "malformed OpenEXR file: " + string(e) }

func malformed(format string, args ...any) error { return FormatError(fmt.Sprintf(format, args...)) }

// An UnsupportedError names a valid feature of OpenEXR that this package cannot read.
type UnsupportedError string

func (e UnsupportedError) Error() string { return "unsupported OpenEXR feature: " + string(e) }

// The first eight bytes of a file are the magic number and the version, whose upper bits are flags.
const (
	magic   = "\x76\x2f\x31\x01"
	version = 2

	versionMask   = 0xff
	flagTiled     = 1 << 9
	flagLongNames = 1 << 10
	flagDeep      = 1 << 11
	flagMultiPart = 1 << 12
)

const longestName = 255 // in bytes, of an attribute or a channel

var le = binary.LittleEndian
