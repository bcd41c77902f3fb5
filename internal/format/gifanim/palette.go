package gifanim

import (
	"bytes"
	"cmp"
	"image"
	"maps"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
)

const (
	paletteSize = 256
	// maxSamples bounds how many of an animation's pixels the palette is fitted to.
	maxSamples = 1 << 20
	// A colour that covers flatShare of the pixels, as a backdrop does, gets an exact entry.
	flatShare = 0.02
	// refinements is the number of rounds of k-means.
	refinements = 3
)

// rgb is a colour in bytes of sRGB. Distances are measured in those too, which are roughly even to the eye.
type rgb [3]uint8

func (c rgb) vector() vec.Vec3 { return vec.V3(float32(c[0]), float32(c[1]), float32(c[2])) }

// histogram counts the pixels of each colour.
type histogram map[rgb]int

// add counts an even share of the pixels of one frame of an animation, which has total pixels in all.
func (h histogram) add(picture *image.NRGBA, frame, total int) {
	stride := total/maxSamples | 1
	for i := frame % stride; i < len(picture.Pix)/4; i += stride {
		h[rgb(picture.Pix[4*i:])]++
	}
}

// palette returns the flat colours as they are, and then the means of clusters of the rest.
func (h histogram) palette() []vec.Vec3 {
	var total int
	for _, count := range h {
		total += count
	}
	var flat []vec.Vec3
	var rest cluster
	for _, c := range slices.SortedFunc(maps.Keys(h), func(a, b rgb) int { return bytes.Compare(a[:], b[:]) }) {
		if len(h) <= paletteSize || float64(h[c]) >= flatShare*float64(total) {
			flat = append(flat, c.vector())
		} else {
			rest = append(rest, weighted{c, float64(h[c])})
		}
	}
	if len(rest) == 0 {
		return flat
	}
	means := rest.divide(paletteSize - len(flat))
	for range refinements {
		rest.refine(means)
	}
	return append(flat, means...)
}

type weighted struct {
	color  rgb
	weight float64
}

type cluster []weighted

// moments are the weighted sums of some colours and of their squares.
type moments struct {
	weight       float64
	sum, squares [3]float64
}

func (m *moments) add(w weighted) {
	m.weight += w.weight
	for c, v := range w.color {
		m.sum[c] += w.weight * float64(v)
		m.squares[c] += w.weight * float64(v) * float64(v)
	}
}

// mean is rounded to bytes.
func (m *moments) mean() vec.Vec3 {
	channel := func(c int) float32 { return float32(math.Round(m.sum[c] / m.weight)) }
	return vec.V3(channel(0), channel(1), channel(2))
}

// box is a cluster with the channel in which it has the greatest squared error.
type box struct {
	colors  cluster
	moments moments
	channel int
	spread  float64
}

func newBox(colors cluster) box {
	b := box{colors: colors}
	for _, w := range colors {
		b.moments.add(w)
	}
	for c, sum := range b.moments.sum {
		if spread := b.moments.squares[c] - sum*sum/b.moments.weight; spread > b.spread && len(colors) > 1 {
			b.channel, b.spread = c, spread
		}
	}
	return b
}

// divide returns the means of up to count boxes. It is Heckbert's median cut (1982), but always cuts the box of the
// greatest squared error, and at its mean.
func (c cluster) divide(count int) (means []vec.Vec3) {
	boxes := []box{newBox(c)}
	for len(boxes) < count {
		slices.SortStableFunc(boxes, func(a, b box) int { return cmp.Compare(b.spread, a.spread) })
		worst := boxes[0]
		if worst.spread == 0 {
			break
		}
		below, mean := 0, worst.moments.sum[worst.channel]/worst.moments.weight
		for i, w := range worst.colors {
			if float64(w.color[worst.channel]) < mean {
				worst.colors[below], worst.colors[i] = w, worst.colors[below]
				below++
			}
		}
		boxes = append(boxes[1:], newBox(worst.colors[:below]), newBox(worst.colors[below:]))
	}
	for _, b := range boxes {
		means = append(means, b.moments.mean())
	}
	return means
}

// refine moves each mean to that of the colours that are nearest to it.
func (c cluster) refine(means []vec.Vec3) {
	groups := make([]moments, len(means))
	for _, w := range c {
		groups[nearest(means, w.color.vector())].add(w)
	}
	for i := range groups {
		if groups[i].weight > 0 {
			means[i] = groups[i].mean()
		}
	}
}

func nearest(palette []vec.Vec3, wanted vec.Vec3) (index uint8) {
	least := float32(math.MaxFloat32)
	for i, entry := range palette {
		if d := entry.Sub(wanted); d.Dot(d) < least {
			index, least = uint8(i), d.Dot(d)
		}
	}
	return index
}
