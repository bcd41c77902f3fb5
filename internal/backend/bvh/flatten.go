package bvh

import (
	"cmp"
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// A scene's tree holds copies of the leaves of most meshes, in place of their instances, so that meshes
// which overlap share one tree. Only the boxes are in world space. The vertices stay in object space,
// which ray offsets rely on, so a flattened instance has exactly the hits that it would have had.
// There are a dozen triangles to a leaf, which makes it cheap to build that tree anew for each frame.

const (
	// flatBudget is the most cache lines of leaves that a scene copies: 16 MiB.
	flatBudget = 1 << 18
	// repeatBudget is the most that it copies of a mesh with several instances, which would share a cache.
	repeatBudget = 1 << 13

	// maxFlatCondition bounds the condition number of a flattened instance's transform, as worldSlack
	// covers the rounding of a ray only so far.
	maxFlatCondition = 8
)

// meshesToFlatten picks as many meshes of triangles as fit the budgets, the smallest first.
func meshesToFlatten(instances []Instance) map[*Mesh]bool {
	var meshes []*Mesh
	uses := map[*Mesh]int{}
	for _, in := range instances {
		if in.Mesh == nil || in.Mesh.leafLines == 0 {
			continue
		}
		uses[in.Mesh]++
		if uses[in.Mesh] == 1 {
			meshes = append(meshes, in.Mesh)
		}
	}
	lines := func(m *Mesh) int { return uses[m] * m.leafLines }
	slices.SortStableFunc(meshes, func(a, b *Mesh) int { return cmp.Compare(lines(a), lines(b)) })
	chosen, left := map[*Mesh]bool{}, flatBudget
	for _, m := range meshes {
		if lines(m) <= left && (uses[m] == 1 || lines(m) <= repeatBudget) {
			chosen[m] = true
			left -= lines(m)
		}
	}
	return chosen
}

// appendLeaves appends a primitive for each leaf of an instance. Its geometry is the leaf's ref.
func appendLeaves(prims []primitive, in *Instance, index int, p *placing) []primitive {
	in.Mesh.eachLeaf(in.Mesh.root, func(r ref) {
		l, object, world := in.Mesh.leaf(r), emptyBox(), emptyBox()
		for i := range l.rowLength {
			v := l.vertex(i)
			object, world = object.union(pointBox(v)), world.union(pointBox(in.ToWorld.Point(v)))
		}
		margin := p.absToWorld.Vector(vec.Splat3(slack * object.magnitude()))
		world = box{world.lo.Sub(margin), world.negHi.Sub(margin)}
		prims = append(prims, primitive{p.withSlack(world), uint32(r), uint32(index)})
	})
	return prims
}

// findSpaces lists the distinct transforms of the flattened instances among prims, and returns the place
// of each. The first is the one whose leaves have the most area, which a ray is likeliest to need.
func (s *Scene) findSpaces(prims []primitive, instances []Instance) map[transform]uint32 {
	areas := map[transform]float64{}
	s.spaces = make([]placement, firstSpace)
	for _, p := range prims {
		if !ref(p.geometry).isLeaf() {
			continue
		}
		toObject := columns(instances[p.index].ToObject)
		if _, seen := areas[toObject]; !seen {
			s.spaces = append(s.spaces, placement{toObject: toObject})
		}
		areas[toObject] += p.bounds.area()
	}
	slices.SortStableFunc(s.spaces[firstSpace:], func(a, b placement) int {
		return cmp.Compare(areas[b.toObject], areas[a.toObject])
	})
	places := make(map[transform]uint32, len(areas))
	for i := firstSpace; i < len(s.spaces); i++ {
		places[s.spaces[i].toObject] = uint32(i)
	}
	if len(places) == 0 { // a query always starts in the first
		s.spaces = append(s.spaces, placement{})
	}
	return places
}

// copyLeaf copies a leaf of an instance's mesh to its place in the scene's tree.
func (s *Scene) copyLeaf(to ref, m *Mesh, from ref, space, instance uint32) {
	copy(s.words[to.index()*lineWords:][:m.leaf(from).lines()*lineWords], m.words[from.index()*lineWords:])
	copied := s.leaf(to)
	copied.space, copied.instance = space, instance
}
