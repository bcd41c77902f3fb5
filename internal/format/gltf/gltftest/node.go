package gltftest

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// Node adds a root node to the scene.
func (b *Builder) Node(fields ...Object) int {
	node := b.Add("nodes", fields...)
	b.roots = append(b.roots, node)
	return node
}

// Child adds a node below parent.
func (b *Builder) Child(parent int, fields ...Object) int {
	node := b.Add("nodes", fields...)
	children, _ := b.At("nodes", parent)["children"].([]int)
	b.At("nodes", parent)["children"] = append(children, node)
	return node
}

// Place adds a mesh and a root node that shows it, and returns the node.
func (b *Builder) Place(s Shape, material int, node ...Object) int {
	return b.Node(Object{"mesh": b.Mesh(s, material)}.With(node...))
}

// Light adds a "point", "spot" or "directional" light and returns its node. Fields such as color go
// in light, which may be nil.
func (b *Builder) Light(kind string, intensity float64, light Object, node ...Object) int {
	base := Object{"type": kind, "intensity": intensity}
	if kind == "spot" {
		base["spot"] = Object{}
	}
	b.lights = append(b.lights, base.With(light))
	return b.Node(Extension(punctual, Object{"light": len(b.lights) - 1}).With(node...))
}

const punctual = "KHR_lights_punctual"

// Perspective adds a camera with a vertical field of view in degrees, and returns its node.
func (b *Builder) Perspective(degrees float64, node ...Object) int {
	return b.camera("perspective", Object{"yfov": degrees * math.Pi / 180, "znear": 1e-3}, node)
}

// Orthographic adds a camera that sees halfHeight above and below its axis, and returns its node.
func (b *Builder) Orthographic(halfHeight float64, node ...Object) int {
	return b.camera("orthographic", Object{"xmag": halfHeight, "ymag": halfHeight, "znear": 0, "zfar": 1e9}, node)
}

func (b *Builder) camera(kind string, lens Object, node []Object) int {
	return b.Node(Object{"camera": b.Add("cameras", Object{"type": kind, kind: lens})}.With(node...))
}

// Name returns the field that names an object.
func Name(name string) Object { return Object{"name": name} }

// Translate returns the field that moves a node.
func Translate(x, y, z float64) Object { return Object{"translation": []float64{x, y, z}} }

// Scale returns the field that scales a node.
func Scale(x, y, z float64) Object { return Object{"scale": []float64{x, y, z}} }

// Rotate returns the field that turns a node anticlockwise about an axis.
func Rotate(axis vec.Vec3, degrees float64) Object {
	sin, cos := math.Sincos(degrees * math.Pi / 360)
	v := axis.Normalize().Scale(float32(sin))
	return Object{"rotation": []float32{v.X, v.Y, v.Z, float32(cos)}}
}

// LookAt returns the matrix field that puts a camera or light at eye and points it at target. Up is
// +Y or, if the view is vertical, -Z.
func LookAt(eye, target vec.Vec3) Object {
	z := eye.Sub(target).Normalize()
	up := vec.V3(0, 1, 0)
	if z.X == 0 && z.Z == 0 {
		up = vec.V3(0, 0, -1)
	}
	x := up.Cross(z).Normalize()
	y := z.Cross(x)
	return Object{"matrix": []float32{x.X, x.Y, x.Z, 0, y.X, y.Y, y.Z, 0, z.X, z.Y, z.Z, 0, eye.X, eye.Y, eye.Z, 1}}
}
