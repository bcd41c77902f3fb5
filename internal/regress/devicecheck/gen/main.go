// Command gen writes the scenes of package devicecheck into the folder that it is given.
//
// A driver compiles one kernel for each of them, so there are few, and none has solid glass under a
// small light, which is the slowest to compile.
package main

import (
	"image"
	"image/color"
	"log"
	"os"
	"path/filepath"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func main() {
	for name, build := range map[string]func(*g.Builder){"room": room, "surfaces": surfaces, "fog": fog} {
		b := g.New()
		build(b)
		if err := b.Save(filepath.Join(os.Args[1], name+".glb")); err != nil {
			log.Fatal(err)
		}
	}
}

var xAxis, yAxis = vec.V3(1, 0, 0), vec.V3(0, 1, 0)

// room is diffuse interreflection under an area light, with instances of one mesh.
func room(b *g.Builder) {
	b.Perspective(55, g.LookAt(vec.V3(0, 1.1, 1.9), vec.V3(0, 0.7, 0)))
	b.Place(g.Cube().InsideOut(), b.Material(g.Matte(0.6, 0.6, 0.6)), g.Scale(2, 1, 2), g.Translate(0, 1, 0))
	b.Place(g.Quad(), b.Material(g.Glow(6, 6, 6)), g.Scale(0.5, 0.5, 1), g.Rotate(xAxis, 90), g.Translate(0, 1.98, 0.2))
	b.Place(g.Cube(), b.Material(g.Matte(0.7, 0.15, 0.1)), g.Scale(0.3, 0.55, 0.3), g.Rotate(yAxis, 25), g.Translate(-0.7, 0.56, -0.7))
	ball := b.Mesh(g.Sphere(12), b.Material(g.Matte(0.1, 0.3, 0.7)))
	for i := range 3 {
		b.Node(g.Object{"mesh": ball}, g.Scale(0.25, 0.25, 0.25), g.Translate(0.55*float64(i), 0.25, -0.3*float64(i)))
	}
}

// surfaces is metal, plastic, a texture and an alpha test, under an environment map.
func surfaces(b *g.Builder) {
	b.Perspective(35, g.LookAt(vec.V3(0, 2.5, 6), vec.V3(0, 0.7, 0)))
	tiles := b.Texture(checks(color.NRGBA{220, 220, 220, 255}, color.NRGBA{60, 110, 70, 255}))
	floor := b.Material(g.Matte(1, 1, 1), g.PBR(g.Object{"baseColorTexture": tiles}))
	b.Place(g.Quad(), floor, g.Scale(4, 4, 1), g.Rotate(xAxis, -90))
	holes := b.Texture(checks(color.NRGBA{200, 120, 40, 255}, color.NRGBA{200, 120, 40, 0}))
	lattice := b.Material(g.Matte(1, 1, 1), g.PBR(g.Object{"baseColorTexture": holes}), g.Object{"alphaMode": "MASK", "doubleSided": true})
	b.Place(g.Quad(), lattice, g.Scale(2, 1, 1), g.Translate(0, 1, -1.2))
	for i, look := range []g.Object{g.Metal(0.9, 0.7, 0.4, 0.35), g.Plastic(0.7, 0.1, 0.1, 0.3), g.Metal(0.9, 0.9, 0.9, 0.1)} {
		b.Place(g.Sphere(12), b.Material(look), g.Scale(0.6, 0.6, 0.6), g.Translate(1.4*float64(i-1), 0.6, 0.4))
	}
}

// checks returns a chessboard whose squares are four texels wide.
func checks(even, odd color.NRGBA) image.Image {
	const side, square = 32, 4
	img, colors := image.NewNRGBA(image.Rect(0, 0, side, side)), [2]color.NRGBA{even, odd}
	for y := range side {
		for x := range side {
			img.SetNRGBA(x, y, colors[(x/square+y/square)%2])
		}
	}
	return img
}

// fog is multiple scattering in a coloured medium, under a point light.
func fog(b *g.Builder) {
	b.Perspective(35, g.LookAt(vec.V3(2, 3.5, 5), vec.V3(0, 0.7, 0)))
	b.Place(g.Quad(), b.Material(g.Matte(0.5, 0.5, 0.5)), g.Scale(20, 20, 1), g.Rotate(xAxis, -90))
	medium := g.Extension("METATRON_materials_medium", g.Object{
		"scattering": []float64{1.5, 1.5, 1.5}, "absorption": []float64{0.4, 0.15, 0.05}, "anisotropy": 0.3,
	})
	b.Place(g.Cube(), b.Material(medium), g.Translate(0, 1.05, 0))
	b.Light("point", 60, nil, g.Translate(-2, 5, 2))
}
