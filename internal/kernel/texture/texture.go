// Package texture filters images. Texels are ordinary buffers, so every device filters alike.
//
// There are no mipmaps: the samples of a pixel already average over its footprint.
package texture

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Wrap says what lies beyond a texture's edge.
type Wrap uint32

// The wrap modes of glTF.
const (
	Repeat Wrap = iota
	Clamp
	Mirror
)

// Texture is an image with its sampler and colour encoding.
type Texture struct {
	Texels        res.Buf[uint32]  // RGBA with R lowest, top row first: one word for 8 bits, two for 16
	Decode        res.Buf[float32] // the linear value of each code in R, G or B; its length tells the depth
	Width, Height uint32
	WrapU, WrapV  Wrap
	Nearest       uint32 // 1 to take the nearest texel, 0 to blend four
	SRGB          uint32 // 1 if Decode is the sRGB curve, 0 if it is linear
}

// At returns the linear colour and straight alpha at uv, whose origin is the top left corner.
func (t *Texture) At(uv vec.Vec2) vec.Vec4 {
	x, y := t.WrapU.fold(uv.X)*float32(t.Width), t.WrapV.fold(uv.Y)*float32(t.Height)
	if t.Nearest != 0 {
		return t.texel(min(uint32(y), t.Height-1)*t.Width + min(uint32(x), t.Width-1))
	}
	left, right, across := t.WrapU.neighbours(x, t.Width)
	top, bottom, down := t.WrapV.neighbours(y, t.Height)
	top, bottom = top*t.Width, bottom*t.Width
	upper := t.texel(top+left).Lerp(t.texel(top+right), across)
	lower := t.texel(bottom+left).Lerp(t.texel(bottom+right), across)
	return upper.Lerp(lower, down)
}

// Prefetch starts to fetch the two rows that [Texture.At] will read.
func (t *Texture) Prefetch(uv vec.Vec2) {
	x, y := t.WrapU.fold(uv.X)*float32(t.Width), t.WrapV.fold(uv.Y)*float32(t.Height)
	top, bottom, _ := t.WrapV.neighbours(y, t.Height)
	column, shift := min(uint32(x), t.Width-1), min(t.Decode.Len()>>16, 1) // 16 bits take two words
	res.Prefetch(t.Texels.At((top*t.Width + column) << shift))
	res.Prefetch(t.Texels.At((bottom*t.Width + column) << shift))
}

func (t *Texture) texel(index uint32) vec.Vec4 {
	if feature.OnGPU() {
		return t.computedTexel(index)
	}
	if t.Decode.Len() > 256 {
		rg, ba := *t.Texels.At(2 * index), *t.Texels.At(2*index + 1)
		return vec.V4(*t.Decode.At(rg & 0xffff), *t.Decode.At(rg >> 16), *t.Decode.At(ba & 0xffff), float32(ba>>16)/65535)
	}
	rgba := *t.Texels.At(index)
	linear := bytesOf(rgba).Div(vec.Splat4(255))
	if t.SRGB == 0 {
		return linear
	}
	return vec.V4(*t.Decode.At(rgba & 0xff), *t.Decode.At(rgba >> 8 & 0xff), *t.Decode.At(rgba >> 16 & 0xff), linear.W)
}

// bytesOf returns the four bytes of a word, the lowest first.
func bytesOf(word uint32) vec.Vec4 {
	return vec.V4(float32(word&0xff), float32(word>>8&0xff), float32(word>>16&0xff), float32(word>>24))
}

// computedTexel is [Texture.texel] without the table. On a GPU, three more loads cost more than the curve.
func (t *Texture) computedTexel(index uint32) vec.Vec4 {
	var c vec.Vec4
	if t.Decode.Len() > 256 {
		rg, ba := *t.Texels.At(2 * index), *t.Texels.At(2*index + 1)
		c = vec.V4(float32(rg&0xffff), float32(rg>>16), float32(ba&0xffff), float32(ba>>16)).Scale(1.0 / 65535)
	} else {
		c = bytesOf(*t.Texels.At(index)).Scale(1.0 / 255)
	}
	if t.SRGB == 0 {
		return c
	}
	return vec.V4(decodeSRGB(c.X), decodeSRGB(c.Y), decodeSRGB(c.Z), c.W)
}

// decodeSRGB is the curve of IEC 61966-2-1, arranged so that white is exact.
func decodeSRGB(c float32) float32 {
	value := min(f32.Exp(2.4*f32.Log(1+(c-1)*(1/1.055))), 1)
	if c <= 0.04045 {
		value = c * (1 / 12.92)
	}
	return value
}

// fold brings any coordinate, even one that is not finite, into [0, 1].
func (w Wrap) fold(u float32) float32 {
	if !f32.IsFinite(u) {
		return 0
	}
	switch w {
	case Repeat:
		return u - f32.Floor(u)
	case Mirror:
		return 1 - f32.Abs(u-2*f32.Floor(0.5*u)-1)
	default:
		return f32.Saturate(u)
	}
}

// neighbours returns the texels on either side of x, which is in [0, size], and the second's weight.
func (w Wrap) neighbours(x float32, size uint32) (first, second uint32, weight float32) {
	second = uint32(x + 0.5)
	first, weight = second-1, x+0.5-float32(second)
	if second > 0 && second < size {
		return first, second, weight
	}
	if w == Repeat {
		return size - 1, 0, weight
	}
	edge := min(second, size-1)
	return edge, edge, weight
}
