package metatron

import (
	"fmt"
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/film"
)

// layer is an AOV: its channels in an EXR file, and their values at one pixel.
type layer struct {
	channels []string
	values   func(p *film.Pixel, g *film.Guide) vec.Vec4
}

func layerOf(name string) (layer, error) {
	switch name {
	case "albedo":
		return layer{[]string{"albedo.R", "albedo.G", "albedo.B"}, func(_ *film.Pixel, g *film.Guide) vec.Vec4 { return g.Albedo.Extend(0) }}, nil
	case "normal":
		return layer{[]string{"normal.X", "normal.Y", "normal.Z"}, func(_ *film.Pixel, g *film.Guide) vec.Vec4 { return g.Normal.Extend(0) }}, nil
	case "depth":
		return layer{[]string{"depth.Z"}, func(_ *film.Pixel, g *film.Guide) vec.Vec4 { return vec.Splat4(g.Depth) }}, nil
	case "id":
		return layer{[]string{"id.X"}, func(_ *film.Pixel, g *film.Guide) vec.Vec4 { return vec.Splat4(float32(g.ID)) }}, nil
	case "variance":
		return layer{[]string{"variance.R", "variance.G", "variance.B", "variance.A"}, func(p *film.Pixel, _ *film.Guide) vec.Vec4 { return p.Variance() }}, nil
	}
	return layer{}, fmt.Errorf("unknown AOV %q: use albedo, normal, depth, id or variance", name)
}

func checkLayers(names []string) error {
	for _, name := range names {
		if _, err := layerOf(name); err != nil {
			return err
		}
	}
	return nil
}

func needsGuides(names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return name != "variance" })
}

// layersOf returns the channels of AOVs whose names have been checked.
func layersOf(f film.Film, names []string) map[string][]float32 {
	planes := map[string][]float32{}
	for _, name := range names {
		l, _ := layerOf(name)
		for c, channel := range l.channels {
			plane := make([]float32, f.Pixels.Len())
			for i := range f.Pixels.Len() {
				var guide *film.Guide
				if f.Guides.Len() > 0 {
					guide = f.Guides.At(i)
				}
				v := l.values(f.Pixels.At(i), guide)
				plane[i] = [4]float32{v.X, v.Y, v.Z, v.W}[c]
			}
			planes[channel] = plane
		}
	}
	return planes
}
