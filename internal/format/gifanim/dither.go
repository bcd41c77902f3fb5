package gifanim

import (
	"image"
	imagecolor "image/color"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/color"
)

// maxMixes bounds the memory of [ditherer.mixes].
const maxMixes = 1 << 21

// ditherer maps pictures to a palette by ordered dithering. Error diffusion would make the noise crawl, since a
// change of one pixel moves all that follow it.
type ditherer struct {
	palette []vec.Vec3
	entries imagecolor.Palette
	mixes   map[rgb]mix
}

// mix stands for a colour by two entries of the palette.
type mix struct {
	first, second uint8
	share         float32 // of the second
}

func newDitherer(palette []vec.Vec3) *ditherer {
	d := &ditherer{palette: palette, mixes: map[rgb]mix{}}
	for _, c := range palette {
		d.entries = append(d.entries, imagecolor.RGBA{uint8(c.X), uint8(c.Y), uint8(c.Z), 0xff})
	}
	return d
}

func (d *ditherer) apply(picture *image.NRGBA) *image.Paletted {
	if len(d.mixes) > maxMixes {
		clear(d.mixes)
	}
	indexed := image.NewPaletted(picture.Rect, d.entries)
	for i := range indexed.Pix {
		c := rgb(picture.Pix[4*i:])
		m, known := d.mixes[c]
		if !known {
			m = d.mixFor(c.vector())
			d.mixes[c] = m
		}
		indexed.Pix[i] = m.first
		if color.DitherThreshold(i%indexed.Stride, i/indexed.Stride) < m.share {
			indexed.Pix[i] = m.second
		}
	}
	return indexed
}

// mixFor pairs the nearest entry with one on the other side of the colour.
func (d *ditherer) mixFor(wanted vec.Vec3) mix {
	const overshoot = 3 // times the nearest entry's error
	first := nearest(d.palette, wanted)
	miss := wanted.Sub(d.palette[first])
	second := nearest(d.palette, wanted.Add(miss.Scale(overshoot)))
	if second == first {
		return mix{first: first}
	}
	step := d.palette[second].Sub(d.palette[first])
	return mix{first, second, miss.Dot(step) / step.Dot(step)}
}
