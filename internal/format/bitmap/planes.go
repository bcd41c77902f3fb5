package bitmap

import (
	"errors"
	"image"
	"image/color"

	"github.com/metatron-render/metatron/internal/format/jpegplanes"
)

// openJPEGPlanes opens a file that image/jpeg cannot read.
func openJPEGPlanes(data []byte, h header) (header, error) {
	frame, err := jpegplanes.DecodeHeader(data)
	if errors.Is(err, errors.ErrUnsupported) {
		return h, unsupportedError("samples that are not of 8 bits, or a number of components other than 1, 3 or 4")
	}
	if err != nil {
		return h, err
	}
	h.width, h.height, h.workingPerTexel = frame.Width, frame.Height, 3*len(frame.Planes)
	h.decode = func() (*Bitmap, error) {
		img, err := jpegplanes.Decode(data)
		if err != nil {
			return nil, err
		}
		return fromPlanes(img), nil
	}
	return h, nil
}

func fromPlanes(img *jpegplanes.Image) *Bitmap {
	size := image.Pt(img.Width, img.Height)
	var planes []*upsampler
	for _, p := range img.Planes {
		planes = append(planes, newUpsampler(p.Samples, p.Stride, size, image.Pt(p.H, p.V), image.Pt(img.MaxH, img.MaxV)))
	}
	var b *Bitmap
	switch img.Model {
	case jpegplanes.Grey:
		return interleave(size, planes[0], planes[0], planes[0])
	case jpegplanes.RGB, jpegplanes.CMYK:
		b = interleave(size, planes[0], planes[1], planes[2])
	default:
		b = convertYCbCr(size, planes[0], planes[1], planes[2], fullRange)
	}
	if len(planes) == 4 {
		b.applyBlack(planes[3], img.Model == jpegplanes.CMYK)
	}
	return b
}

func interleave(size image.Point, red, green, blue *upsampler) *Bitmap {
	b := newBitmap(size)
	for y := range b.Height {
		row, reds, greens, blues := b.row(y), red.row(y), green.row(y), blue.row(y)
		for x := range row {
			row[x] = pack(reds[x], greens[x], blues[x], 255)
		}
	}
	return b
}

// applyBlack turns texels that hold cyan, magenta and yellow into colours, as [fromCMYK] does. The black plane is
// inverted, and so are the others unless they came from YCCK.
func (b *Bitmap) applyBlack(black *upsampler, inverted bool) {
	for y := range b.Height {
		row, blacks := b.row(y), black.row(y)
		for x, inks := range row {
			if inverted {
				inks = ^inks
			}
			red, green, blue := color.CMYKToRGB(uint8(inks), uint8(inks>>8), uint8(inks>>16), ^blacks[x])
			row[x] = pack(red, green, blue, 255)
		}
	}
}
