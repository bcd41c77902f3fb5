package main

import (
	"slices"

	"github.com/rogpeppe/go-internal/testscript"

	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// table FILE CHANGE... saves a table top that bears a cup and a plate, with some of the changes that are named below.
func saveTable(ts *testscript.TestScript, _ bool, args []string) {
	either := func(change string, changed, usual float64) float64 {
		if slices.Contains(args[1:], change) {
			return changed
		}
		return usual
	}
	b := g.New()
	size := either("huge", 100, either("rounded", 1.001, 1))
	root := b.Node(g.Scale(size, size, size), g.Translate(either("moved", 3, 0), 0, 0))
	add := func(name string, material int, place ...g.Object) {
		b.Child(root, append(place, g.Name(name), g.Object{"mesh": b.Mesh(g.Cube(), material)})...)
	}
	add("Top", b.Material(g.Name("Oak"), g.Matte(0.4, 0.3, 0.2)), g.Scale(3, 0.1, 1.5))
	add("Cup", b.Material(g.Name("Glaze"), g.Matte(either("recoloured", 0.1, 0.8), 0.5, 0.5)), g.Translate(-1.5, 0.9, 0), g.Scale(0.8, 0.8, 0.8))
	if !slices.Contains(args, "bare") {
		add("Plate", b.Material(g.Name("Tin"), g.Matte(0.1, 0.1, 0.8)), g.Translate(1.5, 0.3, 0), g.Scale(0.8, 0.2, 0.8))
	}
	if slices.Contains(args, "glazed") {
		glass := g.Plastic(1, 1, 1, 0).With(g.Extension("KHR_materials_transmission", g.Object{"transmissionFactor": 1}))
		add("Case", b.Material(g.Name("Glass"), glass), g.Translate(0, 0.8, 0), g.Scale(3.2, 1.2, 1.7))
	}
	if slices.Contains(args, "choices") {
		b.Perspective(40, g.Translate(0, 1, 9), g.Name("front"))
		b.Perspective(40, g.Translate(1, 1, 12), g.Name("far away"))
		b.Root = g.Extension("KHR_materials_variants", g.Object{"variants": []g.Object{{"name": "red"}, {"name": "blue"}}})
	}
	ts.Check(b.Save(ts.MkAbs(args[0])))
}
