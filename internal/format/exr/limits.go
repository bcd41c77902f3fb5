package exr

import (
	"fmt"
	"image"

	"github.com/metatron-render/metatron/internal/format/exr/codec"
)

// The most that [Decode] reads. The format itself has next to no limits.
const (
	maxSide       = 1 << 20
	maxPixels     = 32768 * 16384
	maxValues     = 4 * maxPixels // over all channels: 8 GiB of floats
	maxPadding    = 16384 * 8192  // pixels of the display window that the file does not store
	maxBlockSize  = 1 << 30       // bytes of one chunk when it is unpacked
	maxChannels   = 1024
	maxAttributes = 1 << 16
)

func pastLimit(format string, args ...any) error {
	return UnsupportedError(fmt.Sprintf(format, args...))
}

func area(r image.Rectangle) int64 { return int64(r.Dx()) * int64(r.Dy()) }

// checkLimits judges the header alone.
func (h *header) checkLimits() error {
	for _, window := range []image.Rectangle{h.dataWindow, h.displayWindow} {
		width, height := window.Dx(), window.Dy()
		if max(width, height) > maxSide || area(window) > maxPixels {
			return pastLimit("a size of %dx%d; the limit is %d pixels, and %d on a side", width, height, maxPixels, maxSide)
		}
		if area(window)*int64(len(h.channels)) > maxValues {
			return pastLimit("%d channels of %dx%d; the limit is %d values", len(h.channels), width, height, int64(maxValues))
		}
	}
	if padding := area(h.displayWindow) - area(h.displayWindow.Intersect(h.dataWindow)); padding > maxPadding {
		return pastLimit("a display window with %d pixels outside the data window; the limit is %d", padding, maxPadding)
	}
	if size := codec.RawSize(h.channels, h.block(0)); size > maxBlockSize {
		return pastLimit("chunks that unpack to %d bytes; the limit is %d", size, maxBlockSize)
	}
	return nil
}

// checkSizes makes sure that the file could hold the pixels that it claims, before they are allocated.
func (h *header) checkSizes(chunks []chunk, fileSize int) error {
	total := 0
	for i, c := range chunks {
		raw, packed := codec.RawSize(h.channels, c.block), int64(len(c.data))
		if packed > raw || raw > packed*int64(h.compression.MaxRatio()) {
			return malformed("chunk %d: %d bytes cannot be %dx%d pixels", i, packed, c.block.Dx(), c.block.Dy())
		}
		if total += len(c.data); total > fileSize {
			return malformed("the chunks overlap")
		}
	}
	return nil
}
