package bitmap

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/color"
)

// Shrink returns the image with no side longer than maxSide, in the same proportions. It returns b itself if that
// is small enough, or if maxSide is 0.
//
// Each new texel is the mean of the area that it covers, so the image keeps its mean and still tiles. If isSRGB is
// set, colours are averaged as linear values. Alpha does not weight them, since many materials ignore it.
func (b *Bitmap) Shrink(maxSide int, isSRGB bool) *Bitmap {
	size := Size{Width: b.Width, Height: b.Height, Wide: b.Wide}.Within(maxSide)
	if size.Width == b.Width && size.Height == b.Height {
		return b
	}
	small := &Bitmap{Width: size.Width, Height: size.Height, Format: b.Format, Wide: b.Wide, Texels: make([]uint32, 0, size.Bytes()/4)}
	codec := newTexelCodec(b.Wide, isSRGB)
	columns, rows := overlaps(b.Width, small.Width), overlaps(b.Height, small.Height)

	line, this, next := make([]vec.Vec4, small.Width), make([]vec.Vec4, small.Width), make([]vec.Vec4, small.Width)
	for y, row := range rows {
		clear(line)
		for x, column := range columns {
			value := codec.decode(b.Texels, y*b.Width+x)
			line[column.index] = line[column.index].Add(value.Scale(column.first))
			if column.second > 0 {
				line[column.index+1] = line[column.index+1].Add(value.Scale(column.second))
			}
		}
		for x := range this {
			this[x], next[x] = this[x].Add(line[x].Scale(row.first)), next[x].Add(line[x].Scale(row.second))
		}
		if y+1 == len(rows) || rows[y+1].index != row.index {
			for _, mean := range this {
				small.Texels = codec.append(small.Texels, mean)
			}
			this, next = next, this
			clear(next)
		}
	}
	return small
}

// overlap is the share that an old texel has in the new texel at an index, and in the one after it.
type overlap struct {
	index         int
	first, second float32
}

// overlaps divides a row of texels among fewer.
func overlaps(from, to int) []overlap {
	all := make([]overlap, from)
	for i := range all { // an old texel is to units long, and a new one from units
		index := i * to / from
		inside := min((index+1)*from-i*to, to)
		all[i] = overlap{index, float32(inside) / float32(from), float32(to-inside) / float32(from)}
	}
	return all
}

// texelCodec converts between texels and linear values from 0 to 1.
type texelCodec struct {
	wide, isSRGB bool
	white        float64   // the greatest code
	linear       []float32 // of a colour, by its code
}

func newTexelCodec(wide, isSRGB bool) *texelCodec {
	c := &texelCodec{wide: wide, isSRGB: isSRGB, white: math.MaxUint8}
	if wide {
		c.white = math.MaxUint16
	}
	c.linear = LinearValues(int(c.white)+1, isSRGB)
	return c
}

// LinearValues returns the linear value of each of so many codes.
func LinearValues(codes int, isSRGB bool) []float32 {
	values := make([]float32, codes)
	for i := range values {
		value := float64(i) / float64(codes-1)
		if isSRGB {
			value = color.DecodeSRGB(value)
		}
		values[i] = float32(value)
	}
	return values
}

func (c *texelCodec) decode(texels []uint32, i int) vec.Vec4 {
	if c.wide {
		rg, ba := texels[2*i], texels[2*i+1]
		return vec.V4(c.linear[rg&0xffff], c.linear[rg>>16], c.linear[ba&0xffff], float32(ba>>16)*(1.0/math.MaxUint16))
	}
	t := texels[i]
	return vec.V4(c.linear[t&0xff], c.linear[t>>8&0xff], c.linear[t>>16&0xff], float32(t>>24)*(1.0/math.MaxUint8))
}

func (c *texelCodec) append(texels []uint32, v vec.Vec4) []uint32 {
	code := func(linear float32, isSRGB bool) uint32 {
		value := float64(min(linear, 1))
		if isSRGB {
			value = color.EncodeSRGB(value)
		}
		return uint32(value*c.white + 0.5)
	}
	r, g, b, a := code(v.X, c.isSRGB), code(v.Y, c.isSRGB), code(v.Z, c.isSRGB), code(v.W, false)
	if c.wide {
		return append(texels, r|g<<16, b|a<<16)
	}
	return append(texels, r|g<<8|b<<16|a<<24)
}
