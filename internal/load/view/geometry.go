package view

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// eachVertex visits the corners of a mesh's triangles, and of the boxes around its spheres and capsules.
func eachVertex(m *geometry.Mesh, visit func(vec.Vec3)) {
	for _, p := range m.Primitives.Slice() {
		for _, b := range p.Boxes.Slice() {
			for corner := range 8 {
				visit(mesh.Box{Min: b[0], Max: b[1]}.Corner(corner))
			}
		}
		for i := range p.Triangles.Count - p.Boxes.Len() {
			a, b, c := p.Triangles.At(i)
			visit(*p.Positions.At(a))
			visit(*p.Positions.At(b))
			visit(*p.Positions.At(c))
		}
	}
}

// eachTriangle visits a primitive's triangles, with their corners relative to an origin.
func eachTriangle(p *geometry.Primitive, origin xform.Vector, visit func(a, b, c xform.Vector)) {
	corner := func(vertex uint32) xform.Vector { return xform.Widen(*p.Positions.At(vertex)).Sub(origin) }
	for _, t := range p.Triangles.Slice() {
		visit(corner(t[0]), corner(t[1]), corner(t[2]))
	}
}

// boxCache holds the bounding boxes of one world's meshes, in object space.
type boxCache map[res.Tag[geometry.Mesh]]mesh.Box

func (c boxCache) of(world *geometry.World, tag res.Tag[geometry.Mesh]) mesh.Box {
	box, ok := c[tag]
	if !ok {
		box = mesh.EmptyBox()
		eachVertex(tag.In(world.Table), func(p vec.Vec3) { box = box.Extend(p) })
		c[tag] = box
	}
	return box
}

// boundingSphere returns the sphere through a box's corners.
func boundingSphere(box mesh.Box) (centre xform.Vector, radius float64) {
	lo, hi := xform.Widen(box.Min), xform.Widen(box.Max)
	return lo.Add(hi).Scale(0.5), hi.Sub(lo).Length() / 2
}

// mayContain reports whether a point is within a box's bounding sphere.
func mayContain(box mesh.Box, point xform.Vector) bool {
	centre, radius := boundingSphere(box)
	return centre.Sub(point).Length() <= radius
}

// mayIntersect reports whether a line meets a box's bounding sphere.
func mayIntersect(box mesh.Box, origin, direction xform.Vector) bool {
	centre, radius := boundingSphere(box)
	return centre.Sub(origin).Cross(direction.Normalize()).Length() <= radius
}
