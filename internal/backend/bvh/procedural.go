package bvh

import (
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// A mesh of boxes has one box to a leaf, so the test of a node's children is the only test there is.

func hasBoxes(geometries []Geometry) bool {
	return slices.ContainsFunc(geometries, func(g Geometry) bool { return len(g.Boxes) > 0 })
}

// boxBounds returns a box with slack, or an empty box if the corners are not finite or out of order.
func boxBounds(corners [2]vec.Vec3) box {
	lo, hi := corners[0], corners[1]
	if !lo.IsFinite() || !hi.IsFinite() || lo.Min(hi) != lo {
		return emptyBox()
	}
	tight := box{lo, hi.Neg()}
	return tight.grown(slack * tight.magnitude())
}

func (m *Mesh) layOutBoxes(d *draft, prims []primitive) (err error) {
	m.boxes = makeLarge[primitiveID](len(prims))
	for i := range prims {
		m.boxes[i] = primitiveID{prims[i].geometry, prims[i].index}
	}
	m.tree, err = layOut(d, 0, func(l link, _ int) (ref, int) { return otherRef(l.first), 0 })
	return err
}

// offerBox makes a box of the current mesh the candidate.
func (q *Query) offerBox(r ref) {
	id := q.placement.mesh.boxes[r.index()]
	q.candidate = Hit{Instance: q.instance, Geometry: id.geometry, Triangle: id.index}
}
