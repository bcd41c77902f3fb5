package main

import (
	"image"
	"image/color"
	"math/rand/v2"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// showcase is the README's still life.
func showcase(b *g.Builder) {
	camera(b, 24, 16.0/9, vec.V3(0.3, 2.1, 8.4), vec.V3(0, 1.05, 0))
	b.Place(cove(30, 4), b.Material(g.Plastic(0.03, 0.1, 0.125, 0.6)))
	softbox(b, g.Glow(6, 5, 3.8), 1.3, 1.6, vec.V3(-4.6, 4.2, 2.6), vec.V3(0, 0.8, 0))

	stone := b.Material(g.Plastic(1, 1, 1, 0.45), g.PBR(g.Object{"baseColorTexture": b.Texture(terrazzo())}))
	drum := b.Mesh(plinth(), stone)
	b.Node(g.Object{"mesh": drum}, g.Scale(1, 0.4, 1))
	b.Node(g.Object{"mesh": drum}, g.Scale(0.55, 0.7, 0.55), g.Translate(1.85, 0, -0.6))
	b.Place(knot(), b.Material(g.Metal(1, 0.74, 0.32, 0.2)), g.Translate(0, 1.16, 0), g.Rotate(vec.V3(0, 1, 0), 18))
	b.Place(vase(), b.Material(g.Plastic(0.55, 0.06, 0.025, 0.12), g.Object{"doubleSided": true}), uniform(1.9), g.Translate(-1.85, 0, -0.5))

	ball := g.Sphere(20)
	b.Place(ball, b.Material(g.Metal(0.92, 0.93, 0.95, 0.04)), uniform(0.42), g.Translate(1.85, 1.12, -0.6))
	b.Place(ball, b.Material(g.Metal(0.95, 0.6, 0.48, 0.38)), uniform(0.3), g.Translate(-1.3, 0.3, 1))
	b.Place(ball, b.Material(g.Glow(7, 3.6, 1.3)), uniform(0.13), g.Translate(1.2, 0.13, 0.85))
	pearl := b.Mesh(ball, b.Material(g.Plastic(0.85, 0.85, 0.82, 0.15)))
	for _, p := range [][3]float64{{1.75, 0.9, 0.2}, {0.75, 1.45, 0.09}, {-2.05, 0.8, 0.12}, {2.3, 0.35, 0.1}} {
		b.Node(g.Object{"mesh": pearl}, uniform(p[2]), g.Translate(p[0], p[2], p[1]))
	}
}

// terrazzo scatters chips over pale cement. It wraps around a plinth.
func terrazzo() image.Image {
	const width, height = 1024, 256
	palette := color.Palette{
		color.Gray{215}, color.Gray{238}, color.Gray{70},
		color.RGBA{190, 120, 90, 255}, color.RGBA{120, 145, 145, 255}, color.RGBA{200, 185, 160, 255},
	}
	img := image.NewPaletted(image.Rect(0, 0, width, height), palette)
	random := rand.New(rand.NewPCG(1, 2))
	for range 2600 {
		x0, y0, size := random.IntN(width), random.IntN(height), 1+random.IntN(1+random.IntN(6))
		shear, chip := random.IntN(3)-1, uint8(1+random.IntN(len(palette)-1))
		for y := -size; y <= size; y++ {
			for x := -size; x <= size; x++ {
				if x*x+shear*x*y+y*y <= size*size {
					img.SetColorIndex((x0+x+width)%width, y0+y, chip)
				}
			}
		}
	}
	return img
}
