package exr

// Decode reads a single-part scanline file that is uncompressed or compressed with ZIP or ZIPS. The
// image is the file's data window, with the channels in the file's order, which is by name. Half
// values convert exactly, and integers up to 2²⁴. An error is a [FormatError] or an [UnsupportedError].
func Decode(data []byte) (*Image, error) {
	c := cursor{rest: data}
	h, err := readHeader(&c)
	if err != nil {
		return nil, err
	}
	chunks, err := h.scanlineChunks(data, &c)
	if err != nil {
		return nil, err
	}
	if err := h.checkSizes(chunks, len(data)); err != nil {
		return nil, err
	}

	img := &Image{Width: h.window.Dx(), Height: h.window.Dy(), Attributes: h.strings, Chromaticities: h.chromaticities}
	for _, c := range h.channels {
		img.Channels = append(img.Channels, Channel{Name: c.name, Pixels: make([]float32, img.Width*img.Height)})
	}
	err = inParallel(len(chunks), func() func(int) error {
		d := chunkDecoder{header: h, img: img}
		return func(i int) error {
			if err := d.decode(chunks[i]); err != nil {
				return malformed("chunk %d: %s data: %v", i, h.compression.name, err)
			}
			return nil
		}
	})
	if err != nil {
		return nil, err
	}
	return img, nil
}

// checkSizes makes sure that the file could hold the pixels that it claims, before they are allocated.
func (h *header) checkSizes(chunks []chunk, fileSize int) error {
	pixelSize, total := int64(h.pixelSize()), 0
	for i, c := range chunks {
		pixels, size := int64(c.block.Dx())*int64(c.block.Dy()), int64(len(c.data))
		if pixels > size*int64(h.compression.maxRatio)/pixelSize || size > pixels*pixelSize {
			return malformed("chunk %d: %d bytes cannot be %dx%d pixels", i, size, c.block.Dx(), c.block.Dy())
		}
		if total += len(c.data); total > fileSize {
			return malformed("the chunks overlap")
		}
	}
	return nil
}

// chunkDecoder puts chunks into an image, on one goroutine.
type chunkDecoder struct {
	*header
	img          *Image
	decompressor decompressor
	raw          []byte
}

func (d *chunkDecoder) decode(c chunk) error {
	raw, err := d.unpack(c)
	if err != nil {
		return err
	}
	width := c.block.Dx()
	for y := c.block.Min.Y; y < c.block.Max.Y; y++ {
		for i, channel := range d.channels {
			channel.kind.convert(d.img.Channels[i].Pixels[y*d.img.Width+c.block.Min.X:][:width], raw)
			raw = raw[width*channel.kind.size():]
		}
	}
	return nil
}

// unpack returns a chunk's raw bytes. Whatever the method, a block that would not shrink is stored raw.
func (d *chunkDecoder) unpack(c chunk) ([]byte, error) {
	size := c.block.Dx() * c.block.Dy() * d.pixelSize()
	if len(c.data) == size {
		return c.data, nil
	}
	if d.decompressor == nil {
		d.decompressor = d.compression.newDecompressor(d.channels)
	}
	d.raw = resize(d.raw, size)
	return d.raw, d.decompressor.decompress(d.raw, c.data, c.block.Size())
}
