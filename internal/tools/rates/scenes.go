package main

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// scene is a way to light and furnish the corner.
type scene struct {
	name        string
	seeds       int    // of the unchanged scene
	environment string // a value of --env, or sunMap
	furnish     func(b *g.Builder)
}

var scenes = []scene{
	{"diffuse", 200, "none", func(b *g.Builder) { lamp(b, 0.6); ball(b, g.Matte(0.7, 0.7, 0.7)) }},
	{"glass", 200, "none", func(b *g.Builder) { lamp(b, 0.6); ball(b, glass(0)) }},
	{"small lamp, dispersion", 20, "none", func(b *g.Builder) { lamp(b, 0.05); ball(b, glass(1)) }},
	{"point light, metal", 20, "none", func(b *g.Builder) {
		b.Light("point", 12, nil, g.Translate(0.5, 2.5, 1.5))
		ball(b, g.Metal(0.9, 0.7, 0.3, 0.1))
	}},
	{"sun map, glass", 20, sunMap, func(b *g.Builder) { ball(b, glass(0)) }},
}

// corner builds a floor, two walls and the subject: a sphere that covers a tenth of the image, and
// whose albedo is scaled.
func corner(scale float64) *g.Builder {
	b, size := g.New(), g.Scale(2, 2, 2)
	grey := b.Material(g.Matte(0.6, 0.6, 0.6))
	b.Place(g.Quad(), grey, g.Rotate(vec.V3(1, 0, 0), -90), size)
	b.Place(g.Quad(), grey, g.Translate(0, 1, -2), size)
	b.Place(g.Quad(), b.Material(g.Matte(0.2, 0.6, 0.2)), g.Translate(-2, 1, 0), g.Rotate(vec.V3(0, 1, 0), 90), size)
	b.Place(g.Sphere(12), b.Material(g.Matte(0.7*scale, 0.4*scale, 0.3*scale)), g.Translate(-0.6, 0.65, 0), g.Scale(0.65, 0.65, 0.65))
	b.Perspective(40, g.LookAt(vec.V3(0, 1.5, 5), vec.V3(0, 1.2, 0)))
	return b
}

func ball(b *g.Builder, material g.Object) {
	b.Place(g.Sphere(12), b.Material(material), g.Translate(0.8, 0.5, 0.4), g.Scale(0.5, 0.5, 0.5))
}

// lamp adds a square light in view, of the same power at any size.
func lamp(b *g.Builder, half float64) {
	radiance := 3 / (half * half)
	b.Place(g.Quad(), b.Material(g.Glow(radiance, radiance, radiance)), g.Translate(0.3, 2.6, 0.6), g.Rotate(vec.V3(1, 0, 0), 90), g.Scale(half, half, 1))
}

func glass(dispersion float64) g.Object {
	return g.Plastic(1, 1, 1, 0).With(
		g.Extension("KHR_materials_transmission", g.Object{"transmissionFactor": 1}),
		g.Extension("KHR_materials_volume", g.Object{"thicknessFactor": 1}),
		g.Extension("KHR_materials_dispersion", g.Object{"dispersion": dispersion}))
}
