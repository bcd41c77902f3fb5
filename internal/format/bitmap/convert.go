package bitmap

import (
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"unsafe"
)

const opaque = 0xff << 24

func pack(r, g, b, a uint8) uint32 {
	return uint32(r) | uint32(g)<<8 | uint32(b)<<16 | uint32(a)<<24
}

func newBitmap(size image.Point) *Bitmap {
	return &Bitmap{Width: size.X, Height: size.Y, Texels: make([]uint32, size.X*size.Y)}
}

// row returns the texels of one row of a bitmap that is not wide.
func (b *Bitmap) row(y int) []uint32 { return b.Texels[y*b.Width:][:b.Width] }

// fromImage converts what the decoders return, other than Y′CbCr, and may take over its memory.
// They give the premultiplied types, RGBA and RGBA64, only to opaque images.
func fromImage(img image.Image) (*Bitmap, error) {
	size := img.Bounds().Size()
	switch img := img.(type) {
	case *image.NRGBA:
		return fromRGBA(size, img.Pix), nil
	case *image.RGBA:
		return fromRGBA(size, img.Pix), nil
	case *image.NRGBA64:
		return fromRGBA64(size, img.Pix), nil
	case *image.RGBA64:
		return fromRGBA64(size, img.Pix), nil
	case *image.Gray16:
		return fromGrey16(size, img.Pix), nil
	case *image.CMYK:
		return fromCMYK(size, img.Pix), nil
	case *image.Gray:
		var greys [256]uint32
		for i := range greys {
			greys[i] = uint32(i)*0x010101 | opaque
		}
		return fromIndices(size, img.Pix, img.Stride, &greys), nil
	case *image.Paletted:
		var palette [256]uint32
		for i, entry := range img.Palette {
			c := color.NRGBAModel.Convert(entry).(color.NRGBA)
			palette[i] = pack(c.R, c.G, c.B, c.A)
		}
		return fromIndices(size, img.Pix, img.Stride, &palette), nil
	}
	return nil, unsupportedError(fmt.Sprintf("texels of type %T", img))
}

func fromRGBA(size image.Point, pix []byte) *Bitmap {
	return &Bitmap{Width: size.X, Height: size.Y, Texels: asWords(pix, size.X*size.Y)}
}

func fromRGBA64(size image.Point, pix []byte) *Bitmap {
	words := asWords(pix, 2*size.X*size.Y)
	for i, w := range words { // each channel is big-endian
		words[i] = w&0x00ff00ff<<8 | w>>8&0x00ff00ff
	}
	return &Bitmap{Width: size.X, Height: size.Y, Wide: true, Texels: words}
}

func fromGrey16(size image.Point, pix []byte) *Bitmap {
	words := make([]uint32, 2*size.X*size.Y)
	for i := 0; i < len(words); i += 2 {
		grey := uint32(binary.BigEndian.Uint16(pix[i:]))
		words[i], words[i+1] = grey|grey<<16, grey|0xffff<<16
	}
	return &Bitmap{Width: size.X, Height: size.Y, Wide: true, Texels: words}
}

// fromCMYK takes inks as ideal filters, since there is no profile to say better.
func fromCMYK(size image.Point, pix []byte) *Bitmap {
	b := fromRGBA(size, pix)
	for i, inks := range b.Texels {
		red, green, blue := color.CMYKToRGB(uint8(inks), uint8(inks>>8), uint8(inks>>16), uint8(inks>>24))
		b.Texels[i] = pack(red, green, blue, 255)
	}
	return b
}

func fromIndices(size image.Point, pix []byte, stride int, palette *[256]uint32) *Bitmap {
	b := newBitmap(size)
	for y := range b.Height {
		row := b.row(y)
		for x, index := range pix[y*stride:][:len(row)] {
			row[x] = palette[index]
		}
	}
	return b
}

// asWords returns the first n little-endian words of pix, in place if it is aligned for that.
func asWords(pix []byte, n int) []uint32 {
	pix = pix[:4*n]
	if first := unsafe.Pointer(&pix[0]); uintptr(first)%4 == 0 {
		return unsafe.Slice((*uint32)(first), n)
	}
	words := make([]uint32, n)
	for i := range words {
		words[i] = binary.LittleEndian.Uint32(pix[4*i:])
	}
	return words
}
