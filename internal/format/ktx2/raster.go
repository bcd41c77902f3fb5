package ktx2

// block is 4x4 texels in raster order.
type block [16]uint32

// raster is the image being decoded.
type raster struct {
	width, height int
	texels        []uint32
}

func (t *Texture) newRaster() *raster {
	return &raster{t.Width, t.Height, make([]uint32, t.Width*t.Height)}
}

// blocks returns the size of the texture in blocks, of which the last may hang over the edge.
func (t *Texture) blocks() (across, down int) {
	return (t.Width + 3) / 4, (t.Height + 3) / 4
}

// paint sets the bits in mask of the block at column bx and row by, which must still be zero.
func (r *raster) paint(bx, by int, b *block, mask uint32) {
	x0, y0 := 4*bx, 4*by
	for y := range min(4, r.height-y0) {
		row := r.texels[(y0+y)*r.width+x0:][:min(4, r.width-x0)]
		for x := range row {
			row[x] |= b[4*y+x] & mask
		}
	}
}
