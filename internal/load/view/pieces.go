package view

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// exactPoints is how many vertices of a pose are measured before bounding boxes stand in for the rest.
const exactPoints = 1 << 22

// piece is a part of the scene that can be seen: the 3 corners of a triangle, or the 8 of a box in the order
// of [mesh.Box.Corner].
type piece []vec.Vec3

func (p piece) bounds() mesh.Box {
	box := mesh.Box{Min: p[0], Max: p[0]}
	for _, corner := range p[1:] {
		box = box.Extend(corner)
	}
	return box
}

func (p piece) area() float64 {
	edge := func(i int) xform.Vector { return xform.Widen(p[i]).Sub(xform.Widen(p[0])) }
	if len(p) == 3 {
		return edge(1).Cross(edge(2)).Length() / 2
	}
	x, y, z := edge(1), edge(2), edge(4)
	return 2 * (x.Cross(y).Length() + y.Cross(z).Length() + z.Cross(x).Length())
}

// pieces visits some pieces, in world space. A piece is valid only during its visit.
type pieces func(visit func(piece))

// piecesOf returns what can be seen of a world: the triangles of every instance and the boxes around its spheres
// and capsules or, after [exactPoints], each instance's bounding box. nodes, unless nil, selects the instances.
func piecesOf(world *geometry.World, nodes []bool) pieces {
	visible, boxes := newVisibility(world), map[res.Tag[geometry.Mesh]]mesh.Box{}
	boxOf := func(tag res.Tag[geometry.Mesh]) mesh.Box {
		box, ok := boxes[tag]
		if !ok {
			box = mesh.EmptyBox()
			eachLocalPiece(tag.In(world.Table), visible, func(p piece) { box = box.Union(p.bounds()) })
			boxes[tag] = box
		}
		return box
	}
	return func(visit func(piece)) {
		budget, corners := exactPoints, make(piece, 8)
		for i := range world.Instances.Len() {
			instance := world.Instances.At(i)
			if nodes != nil && !nodes[instance.Node] {
				continue
			}
			visitLocal := func(p piece) {
				for k := range p {
					p[k] = instance.ToWorld.Point(p[k])
				}
				budget -= len(p)
				visit(p)
			}
			if budget > 0 {
				eachLocalPiece(instance.Mesh.In(world.Table), visible, visitLocal)
			} else if box := boxOf(instance.Mesh); !box.Empty() {
				visitLocal(corners.setBox(box))
			}
		}
	}
}

// eachLocalPiece visits a mesh's pieces in object space. The visitor may overwrite them.
func eachLocalPiece(m *geometry.Mesh, visible *visibility, visit func(piece)) {
	corners := make(piece, 8)
	for i := range m.Primitives.Len() {
		p := m.Primitives.At(i)
		if !visible.shows(p) {
			continue
		}
		for _, b := range p.Boxes.Slice() {
			visit(corners.setBox(mesh.Box{Min: b[0], Max: b[1]}))
		}
		for triangle := range p.Triangles.Count - p.Boxes.Len() {
			a, b, c := p.Triangles.At(triangle)
			corners[0], corners[1], corners[2] = *p.Positions.At(a), *p.Positions.At(b), *p.Positions.At(c)
			if collapsed := corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0]; !collapsed {
				visit(corners[:3])
			}
		}
	}
}

func (p piece) setBox(box mesh.Box) piece {
	for i := range p {
		p[i] = box.Corner(i)
	}
	return p
}

// where returns the pieces whose bounding boxes pass a test.
func (all pieces) where(keep func(mesh.Box) bool) pieces {
	return func(visit func(piece)) {
		all(func(p piece) {
			if keep(p.bounds()) {
				visit(p)
			}
		})
	}
}

func (all pieces) bounds() mesh.Box {
	box := mesh.EmptyBox()
	all(func(p piece) { box = box.Union(p.bounds()) })
	return box
}
