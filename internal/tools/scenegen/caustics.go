package main

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// prism is a low sun that shines through a slit, and through a prism of dense flint, onto a floor.
func prism(b *g.Builder) {
	camera(b, 30, 1.5, vec.V3(1.2, 7.5, 5.2), vec.V3(1.2, 0, 1.1))
	b.Place(g.Quad(), b.Material(g.Matte(0.7, 0.7, 0.7)), g.Scale(12, 12, 1), g.Rotate(vec.V3(1, 0, 0), -90))
	b.Light("directional", 90, nil, g.LookAt(vec.V3(-1, 0.14, 0), vec.Vec3{}))
	card := b.Mesh(g.Cube(), b.Material(g.Matte(0, 0, 0)))
	for _, side := range []float64{-1, 1} {
		b.Node(g.Object{"mesh": card}, g.Translate(-3, 2, side*8.04), g.Scale(0.01, 2, 8))
	}
	b.Node(g.Object{"mesh": card}, g.Translate(-3.03, 2.65, 0), g.Scale(0.01, 1.35, 1))

	var s g.Shape
	for i := range 3 {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / 3)
		s.Positions = append(s.Positions, vec.V3(float32(sin), 0, float32(-cos)), vec.V3(float32(sin), 1, float32(-cos)))
		here, next := uint32(2*i), uint32(2*(i+1)%6)
		s.Indices = append(s.Indices, here, here+1, next, next, here+1, next+1)
	}
	s.Indices = append(s.Indices, 0, 2, 4, 1, 5, 3)
	flint := b.Material(glass(0, 1.62, nil), khr("dispersion", g.Object{"dispersion": 1.6}))
	b.Place(s, flint, g.Scale(0.6, 1, 0.6), g.Translate(0, 0, 0.12), g.Rotate(vec.V3(0, 1, 0), -22))
}

// goblet is a glass of white wine on a table, in the sun.
func goblet(b *g.Builder) {
	camera(b, 24, 1.5, vec.V3(0.8, 4.2, 6.5), vec.V3(0.8, 0.62, 0))
	b.Place(g.Quad(), b.Material(g.Matte(0.55, 0.52, 0.48)), g.Scale(30, 30, 1), g.Rotate(vec.V3(1, 0, 0), -90))
	b.Light("directional", 2.6, nil, g.LookAt(vec.V3(-1, 0.8, -0.35), vec.Vec3{}))
	bowl := profile{
		{axis, 0}, {0.42, 0, 0.02}, {0.42, 0.04, 0.02}, {0.05, 0.08, smooth}, {0.04, 0.55, smooth}, {0.1, 0.68, smooth}, {0.58, 0.85, smooth},
		{0.55, 1.4, smooth}, {0.43, 1.75, 0.008}, {0.41, 1.745, 0.008}, {0.53, 1.4, smooth}, {0.555, 0.87, smooth}, {0.1, 0.72, smooth}, {axis, 0.72},
	}
	wine := profile{{axis, 0.71}, {0.1, 0.71, smooth}, {0.565, 0.86, smooth}, {0.543, 1.25, 0.002}, {axis, 1.25}}
	b.Node(compactMesh(b, bowl.turned(64), b.Material(glass(0, 1.5, nil))))
	b.Node(compactMesh(b, wine.turned(64), b.Material(glass(0, 1.34, g.Object{"attenuationColor": []float64{0.95, 0.8, 0.3}, "attenuationDistance": 1}))))
}
