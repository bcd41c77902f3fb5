package exr

import (
	"image"

	"github.com/metatron-render/metatron/internal/format/exr/codec"
)

// A canvas collects one channel's samples. They are counted from the corner of the data window.
type canvas struct {
	bounds image.Rectangle
	values []float32
}

func newCanvas(bounds image.Rectangle) canvas { return canvas{bounds, make([]float32, area(bounds))} }

// from returns the values from (x, y) on.
func (c canvas) from(x, y int) []float32 {
	return c.values[(y-c.bounds.Min.Y)*c.bounds.Dx()+x-c.bounds.Min.X:]
}

// draw copies the part of p that lies on the canvas.
func (c canvas) draw(p *codec.Plane) {
	r := p.Bounds.Intersect(c.bounds)
	for y := r.Min.Y; y < r.Max.Y; y++ {
		p.Read(c.from(r.Min.X, y)[:r.Dx()], r.Min.X, y)
	}
}

// upsample interpolates all the samples of a subsampled channel to the pixels in bounds. It does so
// bilinearly: the windowed sinc that OpenEXR uses for chroma is sharper, but rings at edges.
func (c canvas) upsample(sampling image.Point, bounds image.Rectangle) canvas {
	full, size := newCanvas(bounds), c.bounds.Size()
	r := image.Rect(0, 0, size.X*sampling.X, size.Y*sampling.Y).Intersect(bounds)
	for y := r.Min.Y; y < r.Max.Y; y++ {
		y0, y1, v := between(y, sampling.Y, size.Y)
		above, below, row := c.from(0, y0), c.from(0, y1), full.from(r.Min.X, y)[:r.Dx()]
		for i := range row {
			x0, x1, u := between(r.Min.X+i, sampling.X, size.X)
			row[i] = lerp(lerp(above[x0], above[x1], u), lerp(below[x0], below[x1], u), v)
		}
	}
	return full
}

// between returns the samples on either side of a pixel, and the weight of the second.
func between(pixel, sampling, count int) (before, after int, weight float32) {
	before = pixel / sampling
	return before, min(before+1, count-1), float32(pixel%sampling) / float32(sampling)
}

func lerp(a, b, t float32) float32 {
	if t == 0 { // even if b is not finite
		return a
	}
	return (1-t)*a + t*b
}
