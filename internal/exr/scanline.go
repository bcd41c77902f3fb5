package exr

import "image"

const (
	offsetSize         = 8 // an entry of the offset table
	scanlineHeaderSize = 8 // a chunk's y and the size of its data
)

// A chunk is the stored form of a block of pixels.
type chunk struct {
	block image.Rectangle // relative to the data window
	data  []byte
}

// blockCount returns how many chunks a scanline file has.
func (h *header) blockCount() int { return (h.window.Dy()-1)/h.compression.lines + 1 }

// block returns the pixels that chunk i of a scanline file holds.
func (h *header) block(i int) image.Rectangle {
	top := i * h.compression.lines
	return image.Rect(0, top, h.window.Dx(), min(top+h.compression.lines, h.window.Dy()))
}

// scanlineChunks finds the chunks of a scanline file through the offset table, which comes next in c.
func (h *header) scanlineChunks(file []byte, c *cursor) ([]chunk, error) {
	if h.blockCount() > len(c.rest)/(offsetSize+scanlineHeaderSize) {
		return nil, malformed("the file is truncated: it has no room for %d rows", h.window.Dy())
	}
	chunks := make([]chunk, h.blockCount())
	for i := range chunks {
		offset := le.Uint64(c.bytes(offsetSize))
		at := cursor{rest: file[min(offset, uint64(len(file))):]}
		y := at.int32()
		chunks[i] = chunk{h.block(i), at.bytes(at.int32())}

		switch want := h.window.Min.Y + chunks[i].block.Min.Y; {
		case offset == 0:
			return nil, malformed("the file is incomplete: chunk %d was never written", i)
		case at.short:
			return nil, malformed("chunk %d is truncated", i)
		case y != want:
			return nil, malformed("chunk %d starts at row %d, want %d", i, y, want)
		}
	}
	return chunks, nil
}
