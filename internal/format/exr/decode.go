package exr

import (
	"context"
	"fmt"
	"image"
	"iter"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/parallel"
	"github.com/metatron-render/metatron/internal/format/exr/codec"
)

// Decode reads the first part of a scanline or tiled file, at full resolution. The image is the display
// window, and zero where the data window does not cover it. Its channels are in the file's order, which
// is by name, and subsampled ones are interpolated. Half values convert exactly, and integers up to 2²⁴.
//
// An error is a [FormatError], an [UnsupportedError] or a [memory.Error]. Unsupported are deep data, HTJ2K compression,
// and more than 2²⁹ pixels, 2²⁰ on a side, 1024 channels or 2³¹ values in all, which is seen before allocating.
//
// It uses at most the given number of threads; 0 means every core.
func Decode(data []byte, threads int) (*Image, error) {
	c := cursor{rest: data}
	h, err := readHeader(&c)
	if err != nil {
		return nil, err
	}
	if err := h.checkLimits(); err != nil {
		return nil, err
	}
	chunks, err := h.readChunks(data, &c)
	if err != nil {
		return nil, err
	}
	if err := h.checkSizes(chunks, len(data)); err != nil {
		return nil, err
	}
	if err := memory.Check(fmt.Sprintf("an image of %dx%d", h.displayWindow.Dx(), h.displayWindow.Dy()), h.cost(min(parallel.Threads(threads), len(chunks)))); err != nil {
		return nil, err
	}
	return h.decodeChunks(chunks, threads)
}

// Measure returns the size of the image that [Decode] would give, from the start of a file. It returns zeros if that
// is not a header within the limits.
func Measure(start []byte) (pixels, channels int) {
	h, err := readHeader(&cursor{rest: start})
	if err != nil || h.checkLimits() != nil {
		return 0, 0
	}
	return int(area(h.displayWindow)), len(h.channels)
}

// cost returns the most bytes that decoding takes, with so many chunks at a time.
func (h *header) cost(workers int) int {
	const copies = 4 // of a chunk, between the steps of a codec
	values := area(h.displayWindow) * int64(len(h.channels))
	for _, c := range h.channels {
		if c.Sampling != everyPixel {
			values += area(c.Samples(h.dataWindow.Sub(h.dataWindow.Min)))
		}
	}
	return memory.Of[float32](int(values)) + workers*copies*int(codec.RawSize(h.channels, h.block(0)))
}

func (h *header) decodeChunks(chunks []chunk, threads int) (*Image, error) {
	stored, shown := h.dataWindow.Sub(h.dataWindow.Min), h.displayWindow.Sub(h.dataWindow.Min)
	canvases := make([]canvas, len(h.channels))
	for i, c := range h.channels {
		if c.Sampling == everyPixel {
			canvases[i] = newCanvas(shown)
		} else {
			canvases[i] = newCanvas(c.Samples(stored))
		}
	}

	err := parallel.Workers(context.Background(), threads, len(chunks), func(_ int, indices iter.Seq[int]) error {
		decoder := codec.NewDecoder(h.compression, h.channels)
		for i := range indices {
			planes, err := decoder.Decode(chunks[i].data, chunks[i].block)
			if err != nil {
				return malformed("chunk %d: %s data: %v", i, h.compression, err)
			}
			for c := range planes {
				canvases[c].draw(&planes[c])
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}

	img := &Image{Width: shown.Dx(), Height: shown.Dy(), Attributes: h.strings, Chromaticities: h.chromaticities, CubeMap: h.cubeMap}
	for i, c := range h.channels {
		if c.Sampling != everyPixel {
			canvases[i] = canvases[i].upsample(c.Sampling, shown)
		}
		img.Channels = append(img.Channels, Channel{Name: c.Name, Pixels: canvases[i].values})
	}
	return img, nil
}

// everyPixel is the sampling of a channel that is not subsampled.
var everyPixel = image.Pt(1, 1)
