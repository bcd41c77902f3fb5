package main

import (
	"image"
	"image/color"
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// drape is a checked cloth just above a stool with a ball on it, and a flag in the wind.
func drape(b *g.Builder) {
	oak := b.Material(g.Plastic(0.5, 0.27, 0.1, 0.45), g.PBR(g.Object{"baseColorTexture": b.Texture(woodGrain())}))
	stool := b.Node(g.Name("stool"))
	b.Child(stool, compactMesh(b, projected(slab(0.24, 0.03, 0.004, 0.01), upright), oak), g.Translate(0, 0.47, 0))
	leg := compactMesh(b, projected(profile{{axis, 0}, {0.013, 0, 0.003}, {0.022, 0.47}}.turned(16), upright), oak)
	for i := range 4 {
		b.Child(stool, leg, g.Translate(0.19*float64(i%2*2-1), 0, 0.19*float64(i/2*2-1)))
	}
	metal := b.Material(brass)
	b.Node(compactMesh(b, g.Sphere(24).WithoutUVs(), metal), g.Name("ball"), uniform(0.1), g.Translate(0, 0.6, 0))

	fabric := func(r, green, blue uint8, checks int) int {
		texture := b.Texture(gingham(color.RGBA{r, green, blue, 255}, checks))
		return b.Material(g.Plastic(1, 1, 1, 0.9), g.PBR(g.Object{"baseColorTexture": texture}), g.Object{"doubleSided": true})
	}
	turned := b.Node(g.Translate(0, 0.72, 0), g.Rotate(vec.V3(0, 1, 0), 12))
	b.Child(turned, compactMesh(b, g.Grid(72, 72).WithoutNormals(), fabric(190, 40, 45, 14)), g.Name("sheet"), uniform(0.5), g.Rotate(vec.V3(1, 0, 0), -90))

	pole := profile{{axis, 0}, {0.09, 0, 0.004}, {0.09, 0.015, 0.004}, {0.007, 0.03, 0.004}, {0.007, 0.9}, {axis, 0.9}}
	b.Node(compactMesh(b, pole.turned(20).WithoutUVs(), metal), g.Name("pole"), g.Translate(0.55, 0, -0.1))
	const columns, rows = 36, 24
	var hoist []int
	for row := range rows + 1 {
		hoist = append(hoist, row*(columns+1))
	}
	b.Node(compactMesh(b, g.Grid(columns, rows).WithoutNormals(), fabric(30, 70, 150, 3)), g.Name("flag"), g.Scale(0.21, 0.14, 1), g.Translate(0.77, 0.75, -0.1),
		g.Extension("METATRON_cloth", g.Object{"version": 1, "pinned": hoist, "density": 0.08, "wind": []float64{4, 0, 0}}))
}

// gingham is bands of a colour that cross on white.
func gingham(dye color.RGBA, checks int) image.Image {
	const band = 16
	half := func(c uint8) uint8 { return uint8((int(c) + 240) / 2) }
	palette := color.Palette{color.Gray{240}, color.RGBA{half(dye.R), half(dye.G), half(dye.B), 255}, dye}
	side := band * (2*checks + 1)
	img := image.NewPaletted(image.Rect(0, 0, side, side), palette)
	for i := range img.Pix {
		img.Pix[i] = uint8(i%side/band%2 + i/side/band%2)
	}
	return img
}

// top is a painted top that spins twice a second, and a marble that rolls past it.
func top(b *g.Builder) {
	paint := b.Material(g.Plastic(1, 1, 1, 0.25), g.PBR(g.Object{"baseColorTexture": b.Texture(gingham(color.RGBA{20, 110, 120, 255}, 4))}))
	body := profile{{axis, 0}, {0.5, 0.35, smooth}, {1, 0.62, 0.06}, {0.9, 0.8, smooth}, {0.12, 0.9, 0.05}, {0.1, 1.5, 0.05}, {axis, 1.5}}
	leaning := b.Node(g.Name("top"), uniform(0.05), g.Rotate(vec.V3(1, 0, 1).Normalize(), 10))
	spinning := b.Child(leaning, compactMesh(b, projected(body.turned(64), func(x, _, z float64) (u, v float64) { return (x + 1) / 2, (z + 1) / 2 }), paint))
	var times []float32
	var turns []vec.Vec4
	for quarter := range 9 {
		sin, cos := math.Sincos(float64(quarter) * math.Pi / 4)
		times, turns = append(times, float32(quarter)/8), append(turns, vec.V4(0, float32(sin), 0, float32(cos)))
	}
	b.Animate(spinning, "rotation", times, turns)

	marble := b.Node(compactMesh(b, g.Sphere(16).WithoutUVs(), b.Material(g.Plastic(0.7, 0.06, 0.03, 0.1))), g.Name("marble"), uniform(0.013))
	b.Animate(marble, "translation", []float32{0.4, 0.6}, []vec.Vec3{{X: -0.075, Y: 0.013, Z: 0.065}, {X: 0.075, Y: 0.013, Z: 0.065}})
	b.Node(compactMesh(b, g.Sphere(16).WithoutUVs(), b.Material(brass)), g.Name("bead"), uniform(0.013), g.Translate(0.075, 0.013, 0.01))
}
