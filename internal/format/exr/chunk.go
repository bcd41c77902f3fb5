package exr

import "image"

const (
	offsetSize    = 8 // an entry of the offset table
	smallestChunk = 8 // a y and the size of the data
)

// A chunk is the stored form of a block of pixels: some scanlines, or a tile.
type chunk struct {
	block image.Rectangle // relative to the data window
	data  []byte
}

// grid returns the size of a whole block, and how many there are across and down at full resolution.
func (h *header) grid() (size, count image.Point) {
	size = image.Pt(h.dataWindow.Dx(), h.compression.Lines())
	if h.tiled {
		size = h.tileSize
	}
	return size, image.Pt((h.dataWindow.Dx()-1)/size.X+1, (h.dataWindow.Dy()-1)/size.Y+1)
}

func (h *header) blockCount() int {
	_, count := h.grid()
	return count.X * count.Y
}

// block returns the pixels that chunk i holds.
func (h *header) block(i int) image.Rectangle {
	size, count := h.grid()
	corner := image.Pt(i%count.X*size.X, i/count.X*size.Y)
	return image.Rectangle{Min: corner, Max: corner.Add(size)}.Intersect(image.Rectangle{Max: h.dataWindow.Size()})
}

// readChunks finds the chunks through the offset table, which comes next in c. Whatever the order of the
// chunks themselves, it starts with those of the first part at full resolution, from the top left.
func (h *header) readChunks(file []byte, c *cursor) ([]chunk, error) {
	if h.blockCount() > len(c.rest)/(offsetSize+smallestChunk) {
		return nil, malformed("the file is truncated: it has no room for %d chunks", h.blockCount())
	}
	chunks := make([]chunk, h.blockCount())
	for i := range chunks {
		offset := le.Uint64(c.bytes(offsetSize))
		at := cursor{rest: file[min(offset, uint64(len(file))):]}
		misplaced := h.checkPlace(&at, i)
		chunks[i] = chunk{h.block(i), at.bytes(at.int32())}
		switch {
		case offset == 0:
			return nil, malformed("the file is incomplete: chunk %d was never written", i)
		case at.short:
			return nil, malformed("chunk %d is truncated", i)
		case misplaced != nil:
			return nil, misplaced
		}
	}
	return chunks, nil
}

// checkPlace reads where a chunk says that it belongs, which must be where the offset table puts it.
func (h *header) checkPlace(c *cursor, i int) error {
	part := 0
	if h.multiPart {
		part = c.int32()
	}
	if h.tiled {
		_, count := h.grid()
		if tile, level, want := c.point(), c.point(), image.Pt(i%count.X, i/count.X); tile != want || level != image.Pt(0, 0) {
			return malformed("chunk %d is tile %v of level %v, want %v of the first", i, tile, level, want)
		}
	} else if y, want := c.int32(), h.dataWindow.Min.Y+h.block(i).Min.Y; y != want {
		return malformed("chunk %d starts at row %d, want %d", i, y, want)
	}
	if part != 0 {
		return malformed("chunk %d belongs to part %d, want 0", i, part)
	}
	return nil
}
