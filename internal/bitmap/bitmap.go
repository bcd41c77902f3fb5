// Package bitmap decodes the images of textures into the kernel's texels.
package bitmap

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"strings"
	"unsafe"
)

// MaxTexels is the size of the largest image that is decoded: 16384², or 1 GiB.
const MaxTexels = 1 << 28

// Bitmap is an image as RGBA bytes with R lowest, straight alpha, and the top row first. Colour
// profiles are ignored, as glTF requires.
type Bitmap struct {
	Width, Height int
	Format        string // the MIME type of the file, going by its content
	Wide          bool   // 16 bits a channel: a texel is two words, R|G<<16 then B|A<<16
	Texels        []uint32
}

type format struct {
	name, magic string
	config      func(io.Reader) (image.Config, error)
	decode      func(io.Reader) (image.Image, error)
}

// Decode reads a PNG or JPEG file, whichever its content says it is.
func Decode(data []byte) (*Bitmap, error) {
	for _, f := range []format{
		{"PNG", "\x89PNG", png.DecodeConfig, png.Decode},
		{"JPEG", "\xff\xd8", jpeg.DecodeConfig, jpeg.Decode},
	} {
		if bytes.HasPrefix(data, []byte(f.magic)) {
			return f.read(data)
		}
	}
	return nil, errors.New("not a PNG or JPEG image")
}

func (f format) read(data []byte) (*Bitmap, error) {
	size, err := f.config(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("broken %s: %w", f.name, err)
	}
	if size.Width <= 0 || size.Height <= 0 || size.Width > MaxTexels/size.Height {
		return nil, fmt.Errorf("a %s of %dx%d is empty or past the limit of %d texels", f.name, size.Width, size.Height, MaxTexels)
	}
	img, err := f.decode(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("broken %s: %w", f.name, err)
	}
	b := fromImage(img)
	b.Format = "image/" + strings.ToLower(f.name)
	return b, nil
}

func fromImage(img image.Image) *Bitmap {
	b := &Bitmap{Width: img.Bounds().Dx(), Height: img.Bounds().Dy()}
	switch img := img.(type) {
	case *image.NRGBA:
		b.adopt(img.Pix)
	case *image.RGBA: // the decoders give this type only to opaque images
		b.adopt(img.Pix)
	case *image.YCbCr:
		b.fill(func(x, y int) color.NRGBA {
			c := img.YCbCrAt(x, y)
			red, green, blue := color.YCbCrToRGB(c.Y, c.Cb, c.Cr)
			return color.NRGBA{red, green, blue, 255}
		})
	case *image.Paletted:
		var palette [256]color.NRGBA
		for i, c := range img.Palette {
			palette[i] = color.NRGBAModel.Convert(c).(color.NRGBA)
		}
		b.fill(func(x, y int) color.NRGBA { return palette[img.ColorIndexAt(x, y)] })
	case *image.NRGBA64: // its colour must survive where alpha is 0
		b.fill(func(x, y int) color.NRGBA { return narrow(img.NRGBA64At(x, y)) })
	case image.RGBA64Image: // grey, CMYK and 16-bit RGB, all opaque
		b.fill(func(x, y int) color.NRGBA { return narrow(color.NRGBA64(img.RGBA64At(x, y))) })
	}
	return b
}

// adopt takes over tightly packed bytes, if they are aligned as texels must be.
func (b *Bitmap) adopt(pix []byte) {
	if first := unsafe.Pointer(&pix[0]); uintptr(first)%4 == 0 {
		b.Texels = unsafe.Slice((*uint32)(first), b.Width*b.Height)
		return
	}
	b.Texels = make([]uint32, b.Width*b.Height)
	for i := range b.Texels {
		b.Texels[i] = binary.LittleEndian.Uint32(pix[4*i:])
	}
}

func (b *Bitmap) fill(at func(x, y int) color.NRGBA) {
	b.Texels = make([]uint32, b.Width*b.Height)
	for y := range b.Height {
		for x := range b.Width {
			c := at(x, y)
			b.Texels[y*b.Width+x] = uint32(c.R) | uint32(c.G)<<8 | uint32(c.B)<<16 | uint32(c.A)<<24
		}
	}
}

func narrow(c color.NRGBA64) color.NRGBA {
	round := func(v uint16) uint8 { return uint8((uint32(v) + 128) / 257) }
	return color.NRGBA{round(c.R), round(c.G), round(c.B), round(c.A)}
}
