package bvh

import "github.com/metatron-render/metatron/internal/base/vec"

// hull is a few boxes whose convex hull holds a mesh. Under rotation they give tighter bounds than a
// single box would.
type hull []box

// hull returns the boxes of the node's children.
func (n *node) hull() hull {
	h := make(hull, 0, width)
	for slot := range width {
		if b := n.box(slot); !b.isEmpty() {
			h = append(h, b)
		}
	}
	return h
}

// placed returns a box in world space that every ray enters if it hits the mesh in object space, or
// an empty box if the instance cannot be hit.
func (h hull) placed(toWorld, toObject *vec.Affine) box {
	if len(h) == 0 || !isFinite(toWorld) || !isFinite(toObject) {
		return emptyBox()
	}
	absToWorld, absToObject := absolute(toWorld), absolute(toObject)
	world := emptyBox()
	for _, b := range h {
		lo, negHi := b.lo.Scale(0.5), b.negHi.Scale(0.5)
		centre, radius := toWorld.Point(lo.Sub(negHi)), absToWorld.Vector(lo.Add(negHi).Neg())
		world = world.union(box{centre.Sub(radius), centre.Neg().Sub(radius)})
	}
	if !world.lo.IsFinite() || !world.negHi.IsFinite() {
		return emptyBox()
	}
	// Taking a ray to object space moves it by a few roundings of its own size and of the
	// translation's, times the transform's condition number. The ray's share is in worldSlack.
	condition := absToWorld.Vector(absToObject.Vector(vec.Splat3(1))).Greatest()
	if !(condition < 1/slack) {
		condition = 1 / slack
	}
	reach := max(world.magnitude(), toWorld.Translation().Abs().Greatest())
	return world.grown(slack * (1 + condition/2) * reach)
}

// absolute returns the magnitudes of the linear part of m.
func absolute(m *vec.Affine) vec.Affine {
	return vec.Affine{X: m.X.XYZ().Abs().Extend(0), Y: m.Y.XYZ().Abs().Extend(0), Z: m.Z.XYZ().Abs().Extend(0)}
}

func isFinite(m *vec.Affine) bool {
	return m.X.XYZ().IsFinite() && m.Y.XYZ().IsFinite() && m.Z.XYZ().IsFinite() && m.Translation().IsFinite()
}
