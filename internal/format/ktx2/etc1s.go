package ktx2

import "encoding/binary"

// An ETC1S block is four colours on a grey line, its endpoint, and sixteen choices among them, its
// selector. BasisLZ keeps both in codebooks, and an image is a slice of index pairs, with a second
// slice for alpha (KTX specification, "BasisLZ Global Data" and "BasisLZ/ETC1S Bitstream
// Specification").

// globalHeader is the start of the global data, up to the description of the first image.
type globalHeader struct {
	Endpoints, Selectors             uint16
	EndpointsLength, SelectorsLength uint32
	TablesLength, ExtendedLength     uint32

	ImageFlags uint32
	Slices     [2]struct{ Offset, Length uint32 }
}

// codebooks is what all the slices of a file share.
type codebooks struct {
	endpoints [][4]uint32 // colours with R lowest and no alpha, darkest first
	selectors []uint32    // two bits a texel, in raster order from the lowest
	models    sliceModels
}

func (t *Texture) decodeETC1S() (*raster, error) {
	const flagPFrame = 2
	var g globalHeader
	if _, err := binary.Decode(t.global, binary.LittleEndian, &g); err != nil {
		return nil, malformed("the global data is cut short")
	}
	if g.ImageFlags&flagPFrame != 0 {
		return nil, malformed("the first image refers to an earlier frame")
	}
	books, err := t.readCodebooks(&g)
	if err != nil {
		return nil, err
	}

	// Runs let a few bytes fill any size, so only a dry run can tell whether the image is there.
	level := sections{data: t.level}
	across, down := t.blocks()
	streams := make([][]byte, t.layout.channels)
	for i := range streams {
		name := [...]string{"colour slice", "alpha slice"}[i]
		streams[i] = level.at(name, uint64(g.Slices[i].Offset), uint64(g.Slices[i].Length))
		if level.err != nil {
			return nil, level.err
		}
		if err := books.walk(streams[i], across, down, func(int, []indexPair) {}); err != nil {
			return nil, malformed("%s: %w", name, err)
		}
	}

	img := t.newRaster()
	for i, stream := range streams {
		paint := func(by int, row []indexPair) { books.paintRow(img, by, row, i == 1) }
		if err := books.walk(stream, across, down, paint); err != nil {
			return nil, malformed("%w", err)
		}
	}
	return img, nil
}

func (c *codebooks) paintRow(img *raster, by int, row []indexPair, alpha bool) {
	shift, mask := 0, uint32(0x00ffffff)
	if alpha { // the slice is meant to be grey; the reference transcoder takes its green
		shift, mask = 16, 0xff000000
	}
	var b block
	for bx, pair := range row {
		colours, selector := &c.endpoints[pair.endpoint], c.selectors[pair.selector]
		for i := range b {
			b[i] = colours[selector>>(2*i)&3] << shift
		}
		img.paint(bx, by, &b, mask)
	}
}

func (t *Texture) readCodebooks(g *globalHeader) (*codebooks, error) {
	const countsSize, imageSize = 20, 20
	if g.Endpoints == 0 || g.Selectors == 0 {
		return nil, malformed("an empty codebook")
	}
	books := &codebooks{endpoints: make([][4]uint32, g.Endpoints), selectors: make([]uint32, g.Selectors)}
	global := sections{data: t.global}
	offset := countsSize + imageSize*uint64(max(t.header.Levels, 1))
	for _, part := range []struct {
		name   string
		length uint32
		read   func(*bitReader)
	}{
		{"endpoint codebook", g.EndpointsLength, books.readEndpoints},
		{"selector codebook", g.SelectorsLength, books.readSelectors},
		{"slice tables", g.TablesLength, books.models.read},
	} {
		r := bitReader{data: global.at(part.name, offset, uint64(part.length))}
		if global.err != nil {
			return nil, global.err
		}
		part.read(&r)
		if err := r.err(); err != nil {
			return nil, malformed("%s: %w", part.name, err)
		}
		offset += uint64(part.length)
	}
	return books, nil
}

// readEndpoints takes 5-bit colours and 3-bit intensities, each as a step from the one before.
func (c *codebooks) readEndpoints(r *bitReader) {
	fromDark, fromMiddle, fromBright, intensityStep := r.huffman(), r.huffman(), r.huffman(), r.huffman()
	grey := r.read(1) == 1
	step := func(value int) int {
		model := fromBright
		if value <= 9 {
			model = fromDark
		} else if value <= 21 {
			model = fromMiddle
		}
		return (value + r.symbol(model)) & 31
	}
	base, intensity := [3]int{16, 16, 16}, 0
	for i := range c.endpoints {
		intensity = (intensity + r.symbol(intensityStep)) & 7
		base[0] = step(base[0])
		if grey {
			base[1], base[2] = base[0], base[0]
		} else {
			base[1], base[2] = step(base[1]), step(base[2])
		}
		c.endpoints[i] = endpointColours(base, intensity)
	}
}

// intensities holds the small and the large modifier of each of ETC1's tables (KDFS, "ETC1
// Compressed Texture Image Formats").
var intensities = [8][2]int{{2, 8}, {5, 17}, {9, 29}, {13, 42}, {18, 60}, {24, 80}, {33, 106}, {47, 183}}

func endpointColours(base [3]int, intensity int) (colours [4]uint32) {
	small, large := intensities[intensity][0], intensities[intensity][1]
	for i, modifier := range [4]int{-large, -small, small, large} {
		for channel, value := range base {
			colours[i] |= uint32(min(max(replicate(value, 5, 8)+modifier, 0), 255)) << (8 * channel)
		}
	}
	return colours
}

// readSelectors takes four rows for each, either raw or as the XOR with the selector before.
func (c *codebooks) readSelectors(r *bitReader) {
	if r.read(2) != 0 {
		r.fail("reserved bits are set")
	}
	raw := r.read(1) == 1
	var change huffman
	if !raw {
		change = r.huffman()
	}
	var selector uint32
	for i := range c.selectors {
		if raw || i == 0 {
			selector = uint32(r.read(16) | r.read(16)<<16)
		} else {
			for row := range 4 {
				selector ^= uint32(r.symbol(change)&255) << (8 * row)
			}
		}
		c.selectors[i] = selector
	}
}
