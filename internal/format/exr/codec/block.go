package codec

import (
	"image"
	"iter"
	"math"

	"github.com/metatron-render/metatron/internal/format/exr/half"
)

// Type is the way a channel's values are stored, numbered as in the channel list.
type Type int

// The types of a value.
const (
	Uint Type = iota
	Half
	Float
)

// Size returns the bytes that one value takes.
func (t Type) Size() int {
	if t == Half {
		return 2
	}
	return 4
}

// Channel is an entry of the channel list.
type Channel struct {
	Name       string
	Type       Type
	Perceptual bool        // the values are perceptually linear, which lossy methods take into account
	Sampling   image.Point // there is a sample where x and y are multiples of this
}

// Samples returns the coordinates of the samples that lie in pixels, which are not negative.
func (c *Channel) Samples(pixels image.Rectangle) image.Rectangle {
	next := func(p image.Point) image.Point {
		return image.Pt((p.X+c.Sampling.X-1)/c.Sampling.X, (p.Y+c.Sampling.Y-1)/c.Sampling.Y)
	}
	return image.Rectangle{Min: next(pixels.Min), Max: next(pixels.Max)}
}

// RawSize returns the bytes that the pixels take without compression.
func RawSize(channels []Channel, pixels image.Rectangle) (size int64) {
	for _, c := range channels {
		samples := c.Samples(pixels)
		size += int64(samples.Dx()) * int64(samples.Dy()) * int64(c.Type.Size())
	}
	return size
}

// Plane is the samples that one channel has in a block.
type Plane struct {
	Channel
	Bounds image.Rectangle // counted in samples
	data   []byte          // little-endian, row after row
}

// Read fills dst with the samples from (x, y) rightwards.
func (p *Plane) Read(dst []float32, x, y int) {
	src := p.row(y - p.Bounds.Min.Y)[(x-p.Bounds.Min.X)*p.Type.Size():]
	switch p.Type {
	case Uint:
		for i := range dst {
			dst[i] = float32(le.Uint32(src[4*i:]))
		}
	case Half:
		for i := range dst {
			dst[i] = half.ToFloat(le.Uint16(src[2*i:]))
		}
	case Float:
		for i := range dst {
			dst[i] = math.Float32frombits(le.Uint32(src[4*i:]))
		}
	}
}

func (p *Plane) row(i int) []byte {
	size := p.Bounds.Dx() * p.Type.Size()
	return p.data[i*size:][:size]
}

// setSquare stores a square of halves at (left, top) from the plane's corner, less what overhangs.
func (p *Plane) setSquare(left, top, side int, halves []uint16) {
	width, height := min(side, p.Bounds.Dx()-left), min(side, p.Bounds.Dy()-top)
	for y := range height {
		row := p.row(top + y)[left*p.Type.Size():]
		for x, h := range halves[y*side:][:width] {
			if p.Type == Half {
				le.PutUint16(row[2*x:], h)
			} else {
				le.PutUint32(row[4*x:], math.Float32bits(half.ToFloat(h)))
			}
		}
	}
}

// block is a rectangle of pixels that is packed on its own.
type block struct {
	bounds image.Rectangle
	planes []Plane
	data   []byte // of all planes, one after another
}

func (b *block) setBounds(bounds image.Rectangle) {
	b.bounds = bounds
	size := func(p *Plane) int { return p.Bounds.Dx() * p.Bounds.Dy() * p.Type.Size() }
	total := 0
	for i := range b.planes {
		p := &b.planes[i]
		p.Bounds = p.Samples(bounds)
		total += size(p)
	}
	b.data = resize(b.data, total)
	rest := b.data
	for i := range b.planes {
		p := &b.planes[i]
		p.data, rest = rest[:size(p)], rest[size(p):]
	}
}

// rows visits the rows of the planes in the order of an uncompressed file: by y, and then by channel.
func (b *block) rows() iter.Seq2[Type, []byte] {
	return func(yield func(Type, []byte) bool) {
		for y := b.bounds.Min.Y; y < b.bounds.Max.Y; y++ {
			for i := range b.planes {
				p := &b.planes[i]
				if y%p.Sampling.Y == 0 && !yield(p.Type, p.row(y/p.Sampling.Y-p.Bounds.Min.Y)) {
					return
				}
			}
		}
	}
}

// setRows fills the planes from the bytes of an uncompressed block.
func (b *block) setRows(raw []byte) {
	for _, row := range b.rows() {
		raw = raw[copy(row, raw):]
	}
}
