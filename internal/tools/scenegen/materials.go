package main

import (
	"image"
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func khr(name string, fields g.Object) g.Object { return g.Extension("KHR_materials_"+name, fields) }

func glass(roughness, ior float64, volume g.Object) g.Object {
	return g.Plastic(1, 1, 1, roughness).With(khr("transmission", g.Object{"transmissionFactor": 1}),
		khr("ior", g.Object{"ior": ior}), khr("volume", volume.With(g.Object{"thicknessFactor": 1})))
}

// materials shows one ball for each kind of layer, in two rows.
func materials(b *g.Builder) {
	camera(b, 15, 2, vec.V3(0, 14, 17), vec.V3(0, 0.7, 0))
	squares := image.NewGray(image.Rect(0, 0, 2, 2))
	copy(squares.Pix, []uint8{120, 150, 150, 120})
	tiles := b.Texture(squares, g.Object{"magFilter": 9728}).With(g.Extension("KHR_texture_transform", g.Object{"scale": []float64{40, 40}}))
	b.Place(g.Quad(), b.Material(g.Matte(1, 1, 1), g.PBR(g.Object{"baseColorTexture": tiles})), g.Scale(20, 20, 1), g.Rotate(vec.V3(1, 0, 0), -90))

	thin := khr("transmission", g.Object{"transmissionFactor": 1}).With(g.Object{"doubleSided": true}) // or the far side would not show
	looks := []g.Object{
		g.Metal(0.91, 0.92, 0.92, 0.15).With(khr("anisotropy", g.Object{"anisotropyStrength": 0.7})),
		g.Metal(0.5, 0.02, 0.03, 0.5).With(khr("clearcoat", g.Object{"clearcoatFactor": 1})),
		g.Matte(0.03, 0.02, 0.2).With(khr("sheen", g.Object{"sheenColorFactor": []float64{0.6, 0.5, 1}, "sheenRoughnessFactor": 0.5})),
		g.Metal(0.3, 0.3, 0.3, 0.2).With(khr("iridescence", g.Object{"iridescenceFactor": 1, "iridescenceIor": 1.5, "iridescenceThicknessMaximum": 330})),
		g.Plastic(0.25, 0.6, 0.1, 0.4).With(khr("diffuse_transmission", g.Object{"diffuseTransmissionFactor": 0.6, "diffuseTransmissionColorFactor": []float64{0.7, 0.9, 0.2}})),
		glass(0, 1.5, nil),
		glass(0.3, 1.5, nil),
		glass(0, 1.5, g.Object{"attenuationColor": []float64{0.9, 0.45, 0.1}, "attenuationDistance": 1}),
		g.Plastic(0.65, 0.85, 1, 0).With(thin),
		g.Plastic(1, 1, 1, 0).With(thin, khr("ior", g.Object{"ior": 1}), khr("iridescence", g.Object{"iridescenceFactor": 1, "iridescenceIor": 1.33})),
	}
	ball := b.Primitive(g.Sphere(24), g.NoMaterial)
	for i, look := range looks {
		mesh := b.Add("meshes", g.Object{"primitives": []g.Object{ball.With(g.Object{"material": b.Material(look)})}})
		b.Node(g.Object{"mesh": mesh}, uniform(0.9), g.Translate(2.1*float64(i%5-2), 0.901, 3.6*float64(i/5)-1.7))
	}
}

// metals shows the built-in conductors.
func metals(b *g.Builder) {
	camera(b, 11, 8.0/3, vec.V3(0, 5, 16), vec.V3(0, 0.85, 0))
	b.Place(cove(40, 5), b.Material(g.Matte(0.12, 0.12, 0.12)))
	ball := b.Primitive(g.Sphere(24), g.NoMaterial)
	for i, metal := range []string{"gold", "copper", "silver", "aluminium"} {
		look := g.Metal(0.9, 0.9, 0.9, 0.2).With(g.Extension("METATRON_materials_spectra", g.Object{"conductor": g.Object{"metal": metal}}))
		mesh := b.Add("meshes", g.Object{"primitives": []g.Object{ball.With(g.Object{"material": b.Material(look)})}})
		b.Node(g.Object{"mesh": mesh}, uniform(0.9), g.Translate(2.05*(float64(i)-1.5), 0.9, 0))
	}
}

// gem is a diamond of exaggerated dispersion, among small lamps in the dark.
func gem(b *g.Builder) {
	camera(b, 17, 1.5, vec.V3(0, 4.6, 4.2), vec.V3(0, 0, 0.05))
	b.Place(brilliant(), b.Material(glass(0, 2.42, nil), khr("dispersion", g.Object{"dispersion": 0.9})), g.Rotate(vec.V3(0, 1, 0.3), 12))
	bulb := b.Mesh(g.Sphere(6), b.Material(g.Glow(5, 5, 5)))
	for i := range 60 {
		sin, cos := math.Sincos(2 * math.Pi * math.Phi * float64(i))
		y := (float64(i) + 0.5) / 60
		radius := math.Sqrt(1 - y*y)
		b.Node(g.Object{"mesh": bulb}, uniform(0.5), g.Translate(12*radius*cos, 12*y, 12*radius*sin))
	}
}

// brilliant is a round cut of radius 1: rings of corners, each turned half a step from the last.
func brilliant() g.Shape {
	const corners = 12
	rings := [][2]float64{{0, -0.86}, {0.55, -0.43}, {1, 0}, {0.82, 0.17}, {0.55, 0.3}, {0, 0.3}} // radius and height
	var s g.Shape
	for r, ring := range rings {
		for i := range uint32(corners) {
			sin, cos := math.Sincos(2 * math.Pi * (float64(i) + float64(r)/2) / corners)
			s.Positions = append(s.Positions, xform.Vector{ring[0] * sin, ring[1], ring[0] * cos}.Narrow())
			above, next := uint32(r*corners), (i+1)%corners
			if r > 1 {
				s.Indices = append(s.Indices, above-corners+i, above-corners+next, above+i)
			}
			if r > 0 && ring[0] > 0 {
				s.Indices = append(s.Indices, above+i, above-corners+next, above+next)
			}
		}
	}
	return s
}
