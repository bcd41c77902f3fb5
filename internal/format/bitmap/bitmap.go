// Package bitmap decodes the images of textures into the kernel's texels: PNG, JPEG, WebP and KTX2.
package bitmap

import (
	"fmt"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/format/ktx2"
)

// The largest image that is decoded.
const (
	MaxTexels = 1 << 28 // 16384², which is 1 GiB, or 2 GiB if wide
	MaxSide   = 1 << 16
)

// Bitmap is an image as RGBA bytes with R lowest, straight alpha, and the top row first. Colour
// profiles are ignored, as glTF requires.
type Bitmap struct {
	Width, Height int
	Format        string // the MIME type of the file, going by its content
	Wide          bool   // 16 bits a channel: a texel is two words, R|G<<16 then B|A<<16
	Texels        []uint32
}

// header is what is known of a file before its texels are allocated.
type header struct {
	width, height   int
	leastBytes      int // a size that no file of this image can be under, however well it compresses
	wide            bool
	workingPerTexel int // the most bytes that decode holds besides the result
	decode          func() (*Bitmap, error)
}

// Decode reads a PNG, JPEG, WebP or KTX2 file, whichever its content says it is. An image past the
// limits, larger than the file could hold or too large for the memory is refused before it is allocated.
func Decode(data []byte) (*Bitmap, error) {
	return decode(data, MaxTexels)
}

func open(data []byte, maxTexels int) (f format, h header, err error) {
	if f, err = identify(data); err != nil {
		return f, h, err
	}
	switch h, err = f.open(data); {
	case err != nil:
		err = f.explain(err)
	case h.width <= 0 || h.height <= 0:
		err = f.explain(fmt.Errorf("a size of %dx%d", h.width, h.height))
	case max(h.width, h.height) > MaxSide || h.width*h.height > maxTexels:
		err = fmt.Errorf("a %s of %dx%d is past the limit of %d texels, or %d a side", f.name, h.width, h.height, maxTexels, MaxSide)
	case len(data) < h.leastBytes:
		err = f.explain(fmt.Errorf("%d bytes cannot hold %dx%d texels", len(data), h.width, h.height))
	}
	return f, h, err
}

func decode(data []byte, maxTexels int) (*Bitmap, error) {
	f, h, err := open(data, maxTexels)
	if err != nil {
		return nil, err
	}
	if err := memory.Check(fmt.Sprintf("a %s of %dx%d", f.name, h.width, h.height), h.size(data).Peak(0)); err != nil {
		return nil, err
	}
	b, err := h.decode()
	if err != nil {
		return nil, f.explain(err)
	}
	b.Format = f.mime
	return b, nil
}

func openKTX2(data []byte) (header, error) {
	t, err := ktx2.Parse(data)
	if err != nil {
		return header{}, err
	}
	return header{width: t.Width, height: t.Height, workingPerTexel: t.WorkingPerTexel(), decode: func() (*Bitmap, error) {
		texels, err := t.Decode()
		return &Bitmap{Width: t.Width, Height: t.Height, Texels: texels}, err
	}}, nil
}
