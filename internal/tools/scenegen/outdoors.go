package main

import (
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// cloud is the grid cloud.nvdb in a box, seen from below against the sky.
func cloud(b *g.Builder) {
	camera(b, 24, 16.0/9, vec.V3(0, -0.8, 3.5), vec.V3(0, -0.02, 0))
	b.Place(g.Cube(), b.Material(g.Extension("METATRON_materials_medium", g.Object{
		"scattering": []float64{30, 30, 30}, "anisotropy": 0.5, "density": g.Object{"uri": "cloud.nvdb"},
	})))
}

// shore is standing stones in rippled water, looking towards -Z.
func shore(b *g.Builder) {
	camera(b, 30, 16.0/9, vec.V3(0, 1.2, 14), vec.V3(0, 2.6, 0))
	const side = 128
	ripples := image.NewNRGBA(image.Rect(0, 0, side, side))
	for i := range side * side {
		var dx, dy float64
		for _, k := range [][2]float64{{1, 3}, {-2, 5}, {3, 7}, {-1, 11}, {5, 2}, {-7, 9}} {
			slope := 0.035 * math.Cos(2*math.Pi*(k[0]*float64(i%side)+k[1]*float64(i/side))/side+k[0]*k[1]) / math.Hypot(k[0], k[1])
			dx, dy = dx+slope*k[0], dy+slope*k[1]
		}
		ripples.SetNRGBA(i%side, i/side, color.NRGBA{uint8(128 + 127*dx), uint8(128 + 127*dy), 255, 255})
	}
	waves := b.Texture(ripples).With(g.Extension("KHR_texture_transform", g.Object{"scale": []float64{500, 500}}))
	water := g.Plastic(0.005, 0.012, 0.015, 0.12).With(khr("ior", g.Object{"ior": 1.33}), g.Object{"normalTexture": waves})
	sea := g.Quad()
	sea.Tangents = slices.Repeat([]vec.Vec4{{X: 1, W: 1}}, 4)
	b.Place(sea, b.Material(water), g.Scale(2000, 2000, 1), g.Rotate(vec.V3(1, 0, 0), -90))
	stone := g.Object{"mesh": b.Mesh(g.Cube(), b.Material(g.Plastic(0.5, 0.48, 0.45, 0.5)))}
	for i, height := range []float64{3.4, 2.6, 3, 2, 2.4} {
		b.Node(stone, g.Scale(0.3, height, 0.5), g.Translate(-4.2+0.35*float64(i), 0, -5.5*float64(i)), g.Rotate(vec.V3(0, 1, 0), 12*height))
	}
}
