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
	const kr, kb, kg = 0.299, 0.114, 0.587
	fixed := func(v float64) int32 { return int32(math.Round(v * (1 << 16))) }
	lumaGain, chromaGain := 255/c.lumaSpan, 255/c.chromaSpan
	gain, offset := fixed(lumaGain), fixed(0.5-c.black*lumaGain)
	crToRed, crToGreen := fixed(chromaGain*2*(1-kr)), fixed(chromaGain*2*(1-kr)*kr/kg)
	cbToBlue, cbToGreen := fixed(chromaGain*2*(1-kb)), fixed(chromaGain*2*(1-kb)*kb/kg)
	toByte := func(v int32) uint32 { return uint32(min(max(v>>16, 0), 255)) }

	b := newBitmap(img.Rect.Size())
	blues, reds := newUpsampler(img, img.Cb), newUpsampler(img, img.Cr)
	for y := range b.Height {
		row := b.row(y)
		lumas, cbs, crs := img.Y[y*img.YStride:][:len(row)], blues.row(y)[:len(row)], reds.row(y)[:len(row)]
		for x := range row {
			luma, cb, cr := int32(lumas[x])*gain+offset, int32(cbs[x])-128, int32(crs[x])-128
			row[x] = toByte(luma+crToRed*cr) | toByte(luma-cbToGreen*cb-crToGreen*cr)<<8 | toByte(luma+cbToBlue*cb)<<16 | opaque
		}
	}
	return b
}

// upsampler brings the rows of a chroma plane to the image's size.
type upsampler struct {
	plane        []byte
	stride       int
	step, size   image.Point // the texels to a sample, and the samples in the plane
	interpolated []byte
}

func newUpsampler(img *image.YCbCr, plane []byte) *upsampler {
	step := image.Pt(1, 1)
	switch img.SubsampleRatio {
	case image.YCbCrSubsampleRatio422:
		step = image.Pt(2, 1)
	case image.YCbCrSubsampleRatio420:
		step = image.Pt(2, 2)
	case image.YCbCrSubsampleRatio440:
		step = image.Pt(1, 2)
	case image.YCbCrSubsampleRatio411:
		step = image.Pt(4, 1)
	case image.YCbCrSubsampleRatio410:
		step = image.Pt(4, 2)
	}
	size := image.Pt((img.Rect.Dx()+step.X-1)/step.X, (img.Rect.Dy()+step.Y-1)/step.Y)
	return &upsampler{plane, img.CStride, step, size, make([]byte, size.X*step.X)}
}

// row returns the chroma of the image's row y, valid until the next call. At a step of 2 a texel
// lies a quarter of the way from its own sample to the next, so they mix 3 to 1. At a step of 4,
// which is rare, samples are repeated as libjpeg does.
func (u *upsampler) row(y int) []byte {
	samples := func(cy int) []byte { return u.plane[min(max(cy, 0), u.size.Y-1)*u.stride:][:u.size.X] }
	near := samples(y / u.step.Y)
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
			out[x] = near[x/4]
		}
	}
	return out
}
