package bvh

import (
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// hull is a few boxes whose convex hull holds a mesh. Under rotation they give tighter bounds than a
// single box would.
type hull []box

// hull returns a box around each vertex.
func (l leaf) hull() hull {
	h := make(hull, l.rowLength)
	for i := range h {
		b := pointBox(l.vertex(i))
		h[i] = b.grown(slack * b.magnitude())
	}
	return slices.Compact(h)
}

// placed returns a box in world space that every ray enters if it hits the mesh in object space, or
// an empty box if the instance cannot be hit.
func (h hull) placed(toWorld, toObject *vec.Affine) box {
	p, ok := newPlacing(toWorld, toObject)
	if len(h) == 0 || !ok {
		return emptyBox()
	}
	world := emptyBox()
	for _, b := range h {
		lo, negHi := b.lo.Scale(0.5), b.negHi.Scale(0.5)
		centre, radius := toWorld.Point(lo.Sub(negHi)), p.absToWorld.Vector(lo.Add(negHi).Neg())
		world = world.union(box{centre.Sub(radius), centre.Neg().Sub(radius)})
	}
	return p.withSlack(world)
}

// placing is what the bounds of an instance need to know of its transform.
type placing struct {
	absToWorld             vec.Affine
	condition, translation float32
}

// newPlacing reports false if the transforms are not finite.
func newPlacing(toWorld, toObject *vec.Affine) (placing, bool) {
	absToWorld, absToObject := absolute(toWorld), absolute(toObject)
	condition := absToWorld.Vector(absToObject.Vector(vec.Splat3(1))).Greatest()
	if !(condition < 1/slack) {
		condition = 1 / slack
	}
	return placing{absToWorld, condition, toWorld.Translation().Abs().Greatest()}, isFinite(toWorld) && isFinite(toObject)
}

// withSlack grows a box in world space, or empties it if it is not finite. Taking a ray to object space
// moves it by a few roundings of its own size and of the translation's, times the transform's condition
// number. The ray's share is in worldSlack.
func (p *placing) withSlack(world box) box {
	if !world.lo.IsFinite() || !world.negHi.IsFinite() {
		return emptyBox()
	}
	return world.grown(slack * (1 + p.condition/2) * max(world.magnitude(), p.translation))
}

// absolute returns the magnitudes of the linear part of m.
func absolute(m *vec.Affine) vec.Affine {
	return vec.Affine{X: m.X.XYZ().Abs().Extend(0), Y: m.Y.XYZ().Abs().Extend(0), Z: m.Z.XYZ().Abs().Extend(0)}
}

func isFinite(m *vec.Affine) bool {
	return m.X.XYZ().IsFinite() && m.Y.XYZ().IsFinite() && m.Z.XYZ().IsFinite() && m.Translation().IsFinite()
}
