package main

import (
	"image"
	"image/color"
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// The products of the gallery have no camera and no lights, as most models that people want a picture of.

var brass = g.Metal(0.93, 0.7, 0.36, 0.22)

func lacquered(roughness float64) g.Object {
	return g.Extension("KHR_materials_clearcoat", g.Object{"clearcoatFactor": 1, "clearcoatRoughnessFactor": roughness})
}

// teapot is a glazed pot with a brass and walnut handle, and two cups.
func teapot(b *g.Builder) {
	glaze := b.Material(g.Plastic(0.012, 0.13, 0.17, 0.08), g.Object{"doubleSided": true})
	porcelain, metal := b.Material(g.Plastic(0.83, 0.78, 0.68, 0.12)), b.Material(brass)
	walnut := b.Material(g.Plastic(0.3, 0.12, 0.045, 0.4), g.PBR(g.Object{"baseColorTexture": b.Texture(woodGrain())}))
	pot := b.Node(g.Name("pot"), uniform(0.1))
	part := func(s g.Shape, material int) { b.Child(pot, compactMesh(b, s, material)) }

	body := profile{{axis, 0.05}, {0.62, 0.05, 0.1}, {1.02, 0.3, smooth}, {0.98, 0.85, smooth}, {0.55, 1.1, smooth}, {axis, 1.1}}
	part(body.swept(144, func(turn, y float64) float64 {
		return 1 + 0.014*math.Sin(math.Pi*(y-0.05)/1.05)*math.Cos(2*math.Pi*24*turn)
	}), glaze)
	part(profile{{0.5, 0}, {0.6, 0, 0.02}, {0.6, 0.09}}.turned(48), metal)
	part(profile{{0.5, 1.06}, {0.5, 1.125, 0.02}, {0.44, 1.125}}.turned(48), metal)
	part(profile{{0.46, 1.12}, {0.42, 1.2, smooth}, {0.15, 1.25, smooth}, {axis, 1.25}}.turned(48), glaze)
	knob := profile{{0.06, 1.24}, {0.04, 1.3, smooth}, {0.14, 1.36, smooth}, {0.11, 1.45, smooth}, {axis, 1.45}}
	part(projected(knob.turned(28), upright), walnut)

	spout := func(t float64) xform.Vector {
		return bezier(t, xform.Vector{0.75, 0.42}, xform.Vector{1.35, 0.4}, xform.Vector{1.15, 0.95}, xform.Vector{1.52, 1.08})
	}
	part(tube(28, spout, func(t float64) float64 { return 0.065 + 0.16*(1-t)*(1-t) }), glaze)
	part(tube(10, func(t float64) xform.Vector { return spout(0.97 + 0.04*t) }, capped(0.075)), metal)

	arch := func(t float64) xform.Vector {
		return bezier(t, xform.Vector{-0.68, 0.95}, xform.Vector{-1.05, 2.35}, xform.Vector{1.05, 2.35}, xform.Vector{0.68, 0.95})
	}
	part(tube(40, arch, func(float64) float64 { return 0.026 }), metal)
	grip := tube(40, func(t float64) xform.Vector { return arch(0.3 + 0.4*t) }, capped(0.07))
	part(projected(grip, func(x, y, z float64) (u, v float64) { return y + z, x / 2 }), walnut)

	bowl := profile{{axis, 0}, {0.2, 0, 0.02}, {0.2, 0.05, 0.02}, {0.38, 0.16, smooth}, {0.42, 0.46, 0.02}, {0.39, 0.46, 0.02}, {0.35, 0.17, smooth}, {axis, 0.08}}
	cup := compactMesh(b, bowl.turned(48), porcelain)
	tea := compactMesh(b, profile{{0.385, 0.36}, {axis, 0.36}}.turned(48), b.Material(g.Plastic(0.3, 0.085, 0.008, 0.03)))
	for _, at := range []g.Object{g.Translate(0.19, 0, 0.035), g.Translate(0.015, 0, 0.165)} {
		b.Child(b.Node(cup, g.Name("cup"), uniform(0.1), at), tea)
	}
}

// capped is the radius of a tube with rounded ends.
func capped(radius float64) func(t float64) float64 {
	return func(t float64) float64 { return radius * (1 - 0.6*math.Pow(2*t-1, 16)) }
}

// perfume is three bottles of tinted glass.
func perfume(b *g.Builder) {
	tinted := func(r, green, blue float64) int {
		return b.Material(g.Plastic(1, 1, 1, 0),
			g.Extension("KHR_materials_transmission", g.Object{"transmissionFactor": 1}),
			g.Extension("KHR_materials_volume", g.Object{"thicknessFactor": 1, "attenuationDistance": 0.04, "attenuationColor": []float64{r, green, blue}}))
	}
	metal, black := b.Material(brass), b.Material(g.Plastic(0.012, 0.012, 0.014, 0.15))
	collar := compactMesh(b, profile{{axis, 0}, {0.2, 0, 0.015}, {0.2, 0.06, 0.015}, {0.13, 0.06, 0.01}, {0.13, 0.14}}.turned(36), metal)
	drum := profile{{axis, 0.13}, {0.24, 0.13, 0.03}, {0.24, 0.55, 0.04}, {axis, 0.55}}
	ribbed := compactMesh(b, drum.swept(96, func(turn, _ float64) float64 { return 1 + 0.025*math.Cos(2*math.Pi*16*turn) }), metal)
	ball := compactMesh(b, g.Sphere(20).WithoutUVs(), black)
	bottle := func(name string, height float64, glass, fit g.Object, place ...g.Object) int {
		root := b.Node(g.Name(name).With(uniform(0.05)).With(place...))
		b.Child(root, glass, fit)
		return b.Child(root, collar, g.Translate(0, height+0.001, 0))
	}

	flask := compactMesh(b, slab(0.6, 1.7, 0.12, 0.16), tinted(0.95, 0.5, 0.08))
	b.Child(bottle("amber", 1.7, flask, g.Scale(1, 1, 0.55)), ribbed)

	globe := profile{{axis, 0}, {0.42, 0, 0.15}, {0.72, 0.35, smooth}, {0.62, 0.88, smooth}, {0.28, 1, 0.08}, {axis, 1}}
	melon := compactMesh(b, globe.swept(120, func(turn, y float64) float64 {
		return 1 + 0.03*math.Sin(math.Pi*y)*math.Cos(2*math.Pi*12*turn)
	}), tinted(0.2, 0.72, 0.68))
	b.Child(bottle("teal", 1, melon, nil, g.Translate(0.068, 0, 0.012)), ball, uniform(0.23), g.Translate(0, 0.33, 0))

	vial := compactMesh(b, profile{{axis, 0}, {0.33, 0, 0.06}, {0.33, 0.85, 0.1}, {axis, 0.85}}.turned(48), tinted(0.9, 0.16, 0.25))
	b.Child(bottle("rose", 0.85, vial, nil, g.Translate(-0.025, 0, 0.05)), compactMesh(b, drum.turned(48), black))
}

// chess is a few turned pieces on nine squares of a board.
func chess(b *g.Builder) {
	grain := g.PBR(g.Object{"baseColorTexture": b.Texture(woodGrain())})
	wood := func(r, green, blue float64) int {
		return b.Material(g.Plastic(r, green, blue, 0.5), grain, lacquered(0.12))
	}
	boxwood, rosewood, maple, walnut := wood(0.86, 0.56, 0.25), wood(0.14, 0.022, 0.01), wood(0.8, 0.66, 0.44), wood(0.2, 0.09, 0.04)
	board := b.Node(g.Name("board"), uniform(0.05))
	flat := func(x, _, z float64) (u, v float64) { return x, z / 3 }
	b.Child(board, compactMesh(b, projected(slab(1.72, 0.2, 0.05, 0.1), flat), rosewood))
	tile := projected(slab(0.498, 0.03, 0.008, 0.012), flat)
	squares := [2]g.Object{compactMesh(b, tile, maple), compactMesh(b, tile, walnut)}
	on := func(file, rank int, y float64) g.Object { return g.Translate(float64(file-1), y, float64(rank-1)) }
	for i := range 9 {
		b.Child(board, squares[i%2], on(i%3, i/3, 0.19), g.Rotate(vec.V3(0, 1, 0), float64(90*i)))
	}

	foot := profile{{0.36, 0}, {0.38, 0.12, 0.05}, {0.3, 0.15, 0.02}, {0.34, 0.24, smooth}, {0.17, 0.36, smooth}}
	piece := func(material int, upper profile) g.Object {
		return compactMesh(b, projected(append(foot[:len(foot):len(foot)], upper...).turned(32), upright), material)
	}
	queen := piece(boxwood, profile{
		{0.09, 1.15, smooth}, {0.27, 1.22, 0.03}, {0.26, 1.28, 0.03}, {0.12, 1.32, smooth}, {0.15, 1.6, smooth}, {0.29, 1.78, 0.03},
		{0.16, 1.78, 0.02}, {0.12, 1.88, smooth}, {0.02, 1.89, smooth}, {0.09, 1.96, smooth}, {0.05, 2.03, smooth}, {axis, 2.03},
	})
	bishop := piece(rosewood, profile{
		{0.08, 0.88, smooth}, {0.24, 0.94, 0.03}, {0.23, 1, 0.03}, {0.08, 1.03, smooth}, {0.24, 1.2, smooth}, {0.14, 1.46, smooth},
		{0.02, 1.55, smooth}, {0.075, 1.61, smooth}, {0.04, 1.66, smooth}, {axis, 1.66},
	})
	pawn := profile{{0.09, 0.7, smooth}, {0.25, 0.75, 0.03}, {0.24, 0.81, 0.03}, {0.07, 0.83, 0.03}, {0.22, 0.93, smooth}, {0.22, 1.13, smooth}, {0.09, 1.23, smooth}, {axis, 1.23}}
	b.Child(board, queen, g.Name("queen"), on(1, 1, 0.22))
	b.Child(board, bishop, g.Name("bishop"), on(2, 0, 0.22))
	b.Child(board, piece(rosewood, pawn), g.Name("dark pawn"), on(0, 2, 0.22), uniform(0.85))
	b.Child(board, piece(boxwood, pawn), g.Name("light pawn"), on(2, 1, 0.22), uniform(0.85))
}

// upright runs the grain of the wood along a turned shape's axis.
func upright(x, y, z float64) (u, v float64) { return x + 0.4*z, y / 3 }

// woodGrain is a tiling grey pattern of wavy growth rings that run along v.
func woodGrain() image.Image {
	const side, shades = 256, 16
	var palette color.Palette
	for shade := range shades {
		palette = append(palette, color.Gray{uint8(255 - 3*shade)})
	}
	img := image.NewPaletted(image.Rect(0, 0, side, side), palette)
	wave := func(turns float64) float64 { return math.Sin(2 * math.Pi * turns) }
	for i := range img.Pix {
		u, v := float64(i%side)/side, float64(i/side)/side
		rings := 13*u + 0.9*wave(2*u+0.2*wave(v)) + 0.45*wave(v+u) + 0.12*wave(3*v+5*u)
		img.Pix[i] = uint8((shades - 1) * (0.75*math.Pow(rings-math.Floor(rings), 2) + 0.125*(1+wave(5*rings+3*u))))
	}
	return img
}
