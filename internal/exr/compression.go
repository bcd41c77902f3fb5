package exr

import (
	"fmt"
	"image"
)

// compression describes one way to pack a block. To read another, give its row of the table a
// maxRatio and a decompressor.
type compression struct {
	name     string
	lines    int // in a block of a scanline file
	maxRatio int // of raw size to packed size; it bounds what a small file can make us allocate

	// newDecompressor is nil if the method is unsupported.
	newDecompressor func([]channel) decompressor
}

// A decompressor unpacks blocks on one goroutine, and keeps its buffers between them.
type decompressor interface {
	// decompress fills raw, exactly, with a block of the given size: row after row, and within a row
	// channel after channel.
	decompress(raw, packed []byte, size image.Point) error
}

// compressions is indexed by the value of the compression attribute.
var compressions = [...]compression{
	noCompression:  {"no", 1, 1, nil},
	1:              {name: "RLE", lines: 1},
	2:              {"ZIPS", 1, maxDeflateRatio, newUnzipper},
	zipCompression: {"ZIP", 16, maxDeflateRatio, newUnzipper},
	4:              {name: "PIZ", lines: 32},
	5:              {name: "PXR24", lines: 16},
	6:              {name: "B44", lines: 32},
	7:              {name: "B44A", lines: 32},
	8:              {name: "DWAA", lines: 32},
	9:              {name: "DWAB", lines: 256},
	10:             {name: "HTJ2K", lines: 256},
}

const (
	noCompression  = 0
	zipCompression = 3
)

func parseCompression(value []byte) (*compression, error) {
	if len(value) != 1 {
		return nil, malformed("compression has %d bytes", len(value))
	}
	if int(value[0]) >= len(compressions) {
		return nil, UnsupportedError(fmt.Sprintf("compression method %d", value[0]))
	}
	c := &compressions[value[0]]
	if c.newDecompressor == nil && value[0] != noCompression {
		return nil, UnsupportedError(c.name + " compression")
	}
	return c, nil
}
