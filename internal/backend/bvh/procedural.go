package bvh

import (
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// A mesh of boxes has one box to a leaf, so the test of a node's children is the only test there is.

// boxID says which of the caller's boxes a leaf stands for.
type boxID struct{ geometry, index uint32 }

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

// fillBoxes names the box of each leaf. A lone box gets a node, so that rays are tested against it.
func (m *Mesh) fillBoxes(prims []primitive) {
	m.boxes = makeLarge[boxID](len(prims))
	for i := range prims {
		m.boxes[i] = boxID{prims[i].geometry, prims[i].index}
	}
	m.tree = m.rooted(prims)
}

// offerBox makes a leaf of the current mesh the candidate.
func (q *Query) offerBox(leaf ref) {
	first, _ := leaf.run()
	id := q.placement.mesh.boxes[first]
	q.candidate = Hit{Instance: q.placement.index, Geometry: id.geometry, Triangle: id.index}
}
