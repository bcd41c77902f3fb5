package bitmap

import (
	"image"
	"math"
)

// coding is how Y′CbCr is scaled to bytes: the luma of black, and the spans of luma and chroma.
type coding struct{ black, lumaSpan, chromaSpan float64 }

var (
	fullRange    = coding{0, 255, 255}  // JPEG's (ITU-T T.871), and the only one that image.YCbCr knows
	limitedRange = coding{16, 219, 224} // lossy WebP's (ITU-R BT.601)
)

// fromYCbCr converts by BT.601's matrix. It interpolates subsampled chroma, as libjpeg and libwebp
// do; image.YCbCr repeats it, which shows as steps in a magnified texture or a normal map.
func fromYCbCr(img *image.YCbCr, c coding) *Bitmap {
	size, one := img.Rect.Size(), image.Pt(1, 1)
	step := map[image.YCbCrSubsampleRatio]image.Point{
		image.YCbCrSubsampleRatio444: one,
		image.YCbCrSubsampleRatio422: {2, 1},
		image.YCbCrSubsampleRatio420: {2, 2},
		image.YCbCrSubsampleRatio440: {1, 2},
		image.YCbCrSubsampleRatio411: {4, 1},
		image.YCbCrSubsampleRatio410: {4, 2},
	}[img.SubsampleRatio]
	return convertYCbCr(size, newUpsampler(img.Y, img.YStride, size, one, one),
		newUpsampler(img.Cb, img.CStride, size, one, step), newUpsampler(img.Cr, img.CStride, size, one, step), c)
}

func convertYCbCr(size image.Point, luminance, blues, reds *upsampler, c coding) *Bitmap {
	const kr, kb, kg = 0.299, 0.114, 0.587
	fixed := func(v float64) int32 { return int32(math.Round(v * (1 << 16))) }
	lumaGain, chromaGain := 255/c.lumaSpan, 255/c.chromaSpan
	gain, offset := fixed(lumaGain), fixed(0.5-c.black*lumaGain)
	crToRed, crToGreen := fixed(chromaGain*2*(1-kr)), fixed(chromaGain*2*(1-kr)*kr/kg)
	cbToBlue, cbToGreen := fixed(chromaGain*2*(1-kb)), fixed(chromaGain*2*(1-kb)*kb/kg)
	toByte := func(v int32) uint32 { return uint32(min(max(v>>16, 0), 255)) }

	b := newBitmap(size)
	for y := range b.Height {
		row := b.row(y)
		lumas, cbs, crs := luminance.row(y)[:len(row)], blues.row(y)[:len(row)], reds.row(y)[:len(row)]
		for x := range row {
			luma, cb, cr := int32(lumas[x])*gain+offset, int32(cbs[x])-128, int32(crs[x])-128
			row[x] = toByte(luma+crToRed*cr) | toByte(luma-cbToGreen*cb-crToGreen*cr)<<8 | toByte(luma+cbToBlue*cb)<<16 | opaque
		}
	}
	return b
}

// upsampler brings the rows of a plane to the image's size.
type upsampler struct {
	plane           []byte
	stride          int
	samples, texels image.Point // so many samples cover so many texels
	size            image.Point // of the plane
	step            image.Point // the texels to a sample if it is interpolated, and otherwise zero
	interpolated    []byte
}

func newUpsampler(plane []byte, stride int, imageSize, samples, texels image.Point) *upsampler {
	u := &upsampler{plane: plane, stride: stride, samples: samples, texels: texels}
	u.size = image.Pt((imageSize.X*samples.X+texels.X-1)/texels.X, (imageSize.Y*samples.Y+texels.Y-1)/texels.Y)
	if step := image.Pt(texels.X/samples.X, texels.Y/samples.Y); texels.X%samples.X == 0 && texels.Y%samples.Y == 0 && max(step.X, step.Y) <= 2 {
		u.step = step
	}
	u.interpolated = make([]byte, max(imageSize.X, u.size.X*u.step.X))
	return u
}

// row returns the samples of the image's row y, valid until the next call. At a step of 2 a texel
// lies a quarter of the way from its own sample to the next, so they mix 3 to 1. At other ratios,
// which are rare, samples are repeated as libjpeg does.
func (u *upsampler) row(y int) []byte {
	samples := func(cy int) []byte { return u.plane[min(max(cy, 0), u.size.Y-1)*u.stride:][:u.size.X] }
	near := samples((2*y + 1) * u.samples.Y / (2 * u.texels.Y))
	far, out := near, u.interpolated
	if u.step.Y == 2 {
		far = samples(y/2 + y%2*2 - 1)
	}
	column := func(x int) uint32 { return 3*uint32(near[x]) + uint32(far[x]) }

	switch {
	case u.step == image.Pt(1, 1):
		return near
	case u.step.X == 1:
		for x := range near {
			out[x] = byte((column(x) + 2) / 4)
		}
	case u.step.X == 2:
		left, here := column(0), column(0)
		for x := range near {
			right := column(min(x+1, len(near)-1))
			out[2*x], out[2*x+1] = byte((3*here+left+8)/16), byte((3*here+right+8)/16)
			left, here = here, right
		}
	default:
		for x := range out {
			out[x] = near[min((2*x+1)*u.samples.X/(2*u.texels.X), len(near)-1)]
		}
	}
	return out
}
