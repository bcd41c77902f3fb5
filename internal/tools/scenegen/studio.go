package main

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func v2(x, y float64) vec.Vec2 { return vec.V2(float32(x), float32(y)) }

func uniform(size float64) g.Object { return g.Scale(size, size, size) }

func camera(b *g.Builder, fov, aspect float64, eye, target vec.Vec3) {
	b.Perspective(fov, g.LookAt(eye, target), g.Name("main"))
	b.At("cameras", 0)["perspective"].(g.Object)["aspectRatio"] = aspect
}

// softbox adds a lamp at eye that faces the target.
func softbox(b *g.Builder, radiance g.Object, halfWidth, halfHeight float64, eye, target vec.Vec3) {
	stand := b.Node(g.LookAt(eye, eye.Add(eye.Sub(target))))
	b.Child(stand, g.Object{"mesh": b.Mesh(g.Quad(), b.Material(radiance))}, g.Scale(halfWidth, halfHeight, 1))
}
