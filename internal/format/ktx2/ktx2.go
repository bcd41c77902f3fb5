// Package ktx2 decodes the largest level of a two-dimensional KTX 2.0 texture to RGBA bytes.
//
// It reads the two encodings of KHR_texture_basisu, BasisLZ/ETC1S and UASTC LDR 4x4, and plain
// texels of one to four bytes. It follows the KTX File Format Specification 2.0 and the Khronos
// Data Format Specification (KDFS).
package ktx2

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
)

// Magic is how every KTX 2.0 file begins.
const Magic = "\xabKTX 20\xbb\r\n\x1a\n"

// maxSide keeps every size that is worked out from the header far from overflow.
const maxSide = 1 << 16

// Every error of this package wraps one of these two.
var (
	ErrMalformed   = errors.New("malformed")   // the file breaks the specification
	ErrUnsupported = errors.New("unsupported") // the file may be valid, but is not of a kind read here
)

func malformed(format string, args ...any) error {
	return fmt.Errorf("%w: %w", ErrMalformed, fmt.Errorf(format, args...))
}

func unsupported(format string, args ...any) error {
	return fmt.Errorf("%w: %w", ErrUnsupported, fmt.Errorf(format, args...))
}

// header is the start of the file, up to the first entry of the level index.
type header struct {
	Magic                 [len(Magic)]byte
	VkFormat, TypeSize    uint32
	Width, Height, Depth  uint32
	Layers, Faces, Levels uint32
	Scheme                scheme

	DescriptorOffset, DescriptorLength uint32
	MetadataOffset, MetadataLength     uint32
	GlobalOffset, GlobalLength         uint64
	LevelOffset, LevelLength           uint64
	InflatedLength                     uint64
}

// Texture is a file whose header has been read and whose texels are still encoded.
type Texture struct {
	Width, Height int

	header        header
	layout        layout
	swizzle       swizzle // the one that the metadata asks for, applied after the layout's
	global, level []byte
}

// Parse reads the header of a file. It allocates next to nothing, so that the caller can refuse a
// size before Decode pays for it. The result refers to data.
func Parse(data []byte) (*Texture, error) {
	t := &Texture{}
	h := &t.header
	if !bytes.HasPrefix(data, []byte(Magic)) {
		return nil, malformed("no KTX 2.0 identifier")
	}
	if _, err := binary.Decode(data, binary.LittleEndian, h); err != nil {
		return nil, malformed("the header is cut short")
	}
	if err := h.checkShape(); err != nil {
		return nil, err
	}
	t.Width, t.Height = int(h.Width), int(h.Height)

	file := sections{data: data}
	descriptor := file.at("data format descriptor", uint64(h.DescriptorOffset), uint64(h.DescriptorLength))
	metadata := file.at("key/value data", uint64(h.MetadataOffset), uint64(h.MetadataLength))
	t.global = file.at("global data", h.GlobalOffset, h.GlobalLength)
	t.level = file.at("first level", h.LevelOffset, h.LevelLength)
	if file.err != nil {
		return nil, file.err
	}

	var err error
	if t.layout, err = parseLayout(h.VkFormat, descriptor); err != nil {
		return nil, err
	}
	if t.swizzle, err = parseMetadata(metadata); err != nil {
		return nil, err
	}
	if (t.layout.encoding == etc1s) != (h.Scheme == basisLZ) {
		return nil, malformed("ETC1S and BasisLZ come only together")
	}
	return t, nil
}

func (h *header) checkShape() error {
	switch {
	case h.Width == 0:
		return malformed("a width of 0")
	case h.Faces != 1 && h.Faces != 6:
		return malformed("%d faces", h.Faces)
	case h.Faces == 6:
		return unsupported("a cube map")
	case h.Height == 0 || h.Depth != 0:
		return unsupported("a 1D or 3D texture")
	case h.Layers > 1:
		return unsupported("an array of %d layers", h.Layers)
	case h.Width > maxSide || h.Height > maxSide:
		return unsupported("%dx%d is past the limit of %d texels a side", h.Width, h.Height, maxSide)
	}
	return nil
}

// Decode returns the texels with R in the lowest byte, straight alpha, and the top row first. A
// file too short to hold them is refused before they are allocated.
func (t *Texture) Decode() ([]uint32, error) {
	var img *raster
	var err error
	switch t.layout.encoding {
	case etc1s:
		img, err = t.decodeETC1S()
	case uastc:
		img, err = t.decodeUASTC()
	case plain:
		img, err = t.decodePlain()
	}
	if err != nil {
		return nil, err
	}
	t.layout.swizzle.apply(img.texels)
	t.swizzle.apply(img.texels)
	return img.texels, nil
}

func (t *Texture) decodePlain() (*raster, error) {
	channels := t.layout.channels
	data, err := t.inflate(t.Width * t.Height * channels)
	if err != nil {
		return nil, err
	}
	img := t.newRaster()
	for i := range img.texels {
		for c, value := range data[i*channels:][:channels] {
			img.texels[i] |= uint32(value) << (8 * c)
		}
	}
	return img, nil
}

// sections cuts ranges out of data, and remembers the first that did not fit.
type sections struct {
	data []byte
	err  error
}

func (s *sections) at(name string, offset, length uint64) []byte {
	size := uint64(len(s.data))
	if offset <= size && length <= size-offset {
		return s.data[offset:][:length]
	}
	if s.err == nil {
		s.err = malformed("%s: %d bytes at %d run past the end at %d", name, length, offset, size)
	}
	return nil
}
