// Package aov declares the arbitrary output variables (AOVs): the layers that an EXR file can have
// besides its colour.
package aov

import (
	"fmt"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/output/denoise"
)

// layer is one AOV. Its channels are called "name.C", for each letter C of channels.
type layer struct {
	name, channels string
	half           bool // whether --half applies; depths, indices and variances need all 32 bits

	// One of these gives the channels at a pixel. The film has guides only if some layer reads them.
	fromGuide func(g *film.Guide) vec.Vec4
	fromPixel func(p *film.Pixel) vec.Vec4
	fromBoth  func(g *film.Guide, p *film.Pixel) vec.Vec4
}

// layers is every AOV. A test holds the table in docs/colour.md to it.
var layers = []layer{
	{name: "albedo", channels: "RGB", half: true, fromGuide: func(g *film.Guide) vec.Vec4 { return g.Albedo.Extend(0) }},
	{name: "normal", channels: "XYZ", half: true, fromGuide: func(g *film.Guide) vec.Vec4 { return g.Normal.Extend(0) }},
	{name: "depth", channels: "Z", fromGuide: func(g *film.Guide) vec.Vec4 { return vec.Splat4(g.Depth) }},
	{name: "id", channels: "X", fromGuide: func(g *film.Guide) vec.Vec4 { return vec.Splat4(float32(g.ID)) }},
	{name: "transmittance", channels: "RGB", half: true, fromGuide: func(g *film.Guide) vec.Vec4 { return g.Transmittance.Extend(0) }},
	{name: "variance", channels: "RGBA", fromPixel: (*film.Pixel).Variance},
	{name: "error", channels: "RGBA", fromBoth: (*film.Guide).ColorError},
	{name: "guide_error", channels: "AN", half: true, fromBoth: func(g *film.Guide, p *film.Pixel) vec.Vec4 {
		lengths := g.GuideError(p)
		return vec.V4(lengths.X, lengths.Y, 0, 0)
	}},
	{name: "transmittance_error", channels: "RGB", half: true, fromBoth: func(g *film.Guide, p *film.Pixel) vec.Vec4 {
		return g.TransmittanceError(p).Extend(0)
	}},
}

// find returns the zero layer if none has the name.
func find(name string) layer {
	if i := slices.IndexFunc(layers, func(l layer) bool { return l.name == name }); i >= 0 {
		return layers[i]
	}
	return layer{}
}

// Names returns the name of every AOV.
func Names() (names []string) {
	for _, l := range layers {
		names = append(names, l.name)
	}
	return names
}

// Choices lists the names in words, for help and errors.
func Choices() string {
	names := Names()
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " or " + names[last]
}

// Check finds a name that is not that of an AOV.
func Check(names []string) error {
	for _, name := range names {
		if find(name).name == "" {
			return fmt.Errorf("unknown AOV %q: use %s", name, Choices())
		}
	}
	return nil
}

// NeedGuides reports whether the kernel must fill the film's guides for any of these AOVs.
func NeedGuides(names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return find(name).fromPixel == nil })
}

// CountChannels returns how many planes [Channels] makes for these AOVs.
func CountChannels(names []string) (count int) {
	for _, name := range names {
		count += len(find(name).channels)
	}
	return count
}

// FitsHalf reports whether a channel, such as "normal.X", may be stored in 16-bit floats.
func FitsHalf(channel string) bool {
	name, _, inLayer := strings.Cut(channel, ".")
	return inLayer && (find(name).half || name == denoise.NoisyLayer)
}

// Channels returns the pixels of each channel of some AOVs, by the channel's name.
func Channels(f film.Film, names []string) map[string][]float32 {
	planes := map[string][]float32{}
	for _, name := range names {
		l := find(name)
		for c, letter := range l.channels {
			plane := make([]float32, f.Pixels.Len())
			for i := range f.Pixels.Len() {
				v := l.at(f, i)
				plane[i] = [4]float32{v.X, v.Y, v.Z, v.W}[c]
			}
			planes[name+"."+string(letter)] = plane
		}
	}
	return planes
}

func (l *layer) at(f film.Film, pixel uint32) vec.Vec4 {
	switch {
	case l.fromGuide != nil:
		return l.fromGuide(f.Guides.At(pixel))
	case l.fromPixel != nil:
		return l.fromPixel(f.Pixels.At(pixel))
	}
	return l.fromBoth(f.Guides.At(pixel), f.Pixels.At(pixel))
}
