package refine

import (
	"cmp"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// These bound the time that the search for contacts takes. The smallest primitives are searched first.
const (
	maxLayerTriangles = 1 << 19
	maxBlendedCopies  = 64 // a blended mesh with more instances is foliage
	maxPairs          = 1 << 24
)

// layerTriangleBytes is what a triangle of a layer takes in the search.
const layerTriangleBytes = 200

// part is a primitive of an instance.
type part struct{ instance, primitive int }

// triangle is one of a part.
type triangle struct {
	part
	index uint32
}

// contact is two triangles that coincide, at least in part.
type contact struct {
	upper, lower triangle
	rank         int // the upper part's
}

func (s *Scene) primitive(p part) *Primitive { return &s.Meshes[p.instance].Primitives[p.primitive] }

// layers returns the parts that are to be moved off what they coincide with, from the lowest up.
func (s *Scene) layers() (parts []part) {
	copies := map[*Mesh]int{}
	for i, m := range s.Meshes {
		for k := range m.Primitives {
			if m.Primitives[k].Layer > Opaque && s.err == nil {
				parts, s.err = memory.Append("the clear surfaces", parts, part{i, k})
			}
		}
		if len(parts) > 0 && parts[len(parts)-1].instance == i {
			copies[m]++
		}
	}
	slices.SortStableFunc(parts, func(a, b part) int {
		return cmp.Compare(s.primitive(a).Triangles.Count, s.primitive(b).Triangles.Count)
	})
	total := 0
	parts = slices.DeleteFunc(parts, func(p part) bool {
		if s.primitive(p).Layer == Blended && copies[s.Meshes[p.instance]] > maxBlendedCopies {
			return true
		}
		total += int(s.primitive(p).Triangles.Count)
		return total > maxLayerTriangles
	})
	slices.SortFunc(parts, func(a, b part) int {
		return cmp.Or(cmp.Compare(s.primitive(a).Layer, s.primitive(b).Layer), a.instance-b.instance, a.primitive-b.primitive)
	})
	return parts
}

// contacts finds where layers coincide with lower surfaces.
func (s *Scene) contacts() (found []contact) {
	layers := s.layers()
	count := 0
	for _, p := range layers {
		count += int(s.primitive(p).Triangles.Count)
	}
	if count == 0 || !s.afford(count*layerTriangleBytes) {
		return nil
	}
	var triangles []triangle
	var boxes []rankedBox
	ranks := map[part]int{} // 0 for what is no layer
	for i, p := range layers {
		ranks[p] = i + 1
		margin := s.margin(p)
		for t := range s.primitive(p).Triangles.Count {
			triangles, boxes = append(triangles, triangle{p, t}), append(boxes, rankedBox{s.boxOf(triangle{p, t}, margin), i + 1})
		}
	}
	tree, pairs := newBoxTree(boxes), 0

	for instance, m := range s.Meshes {
		for k := range m.Primitives {
			p := part{instance, k}
			if layer := m.Primitives[k].Layer; layer == Ignored || layer > Opaque && ranks[p] == 0 {
				continue
			}
			margin := s.margin(p)
			whole := rankedBox{m.Primitives[k].Bounds().Transformed(&s.Instances[instance].ToWorld).Grown(margin), ranks[p]}
			if tree.each(&whole, func(uint32) bool { return false }) {
				continue
			}
			for t := range m.Primitives[k].Triangles.Count {
				lower := triangle{p, t}
				tree.each(&rankedBox{s.boxOf(lower, margin), whole.rank}, func(item uint32) bool {
					if upper := triangles[item]; s.err == nil && s.coincide(upper, lower, 2*float64(margin)) {
						found, s.err = memory.Append("the coinciding surfaces", found, contact{upper, lower, boxes[item].rank})
					}
					pairs++
					return pairs < maxPairs && s.err == nil
				})
			}
		}
	}
	return found
}

// margin bounds the ray offsets of a part.
func (s *Scene) margin(p part) float32 {
	instance, box := &s.Instances[p.instance], s.primitive(p).Bounds()
	reach := box.Min.Abs().Max(box.Max.Abs()).Length()
	return 32 * f32.Epsilon * (float32(scaleOf(instance))*reach + instance.ToWorld.Translation().Length())
}

func (s *Scene) boxOf(t triangle, margin float32) mesh.Box {
	c := s.corners(t)
	return mesh.BoundsOf(c[:]).Grown(margin)
}

func (s *Scene) corners(t triangle) [3]vec.Vec3 {
	p, toWorld := s.primitive(t.part), &s.Instances[t.instance].ToWorld
	a, b, c := p.Triangles.At(t.index)
	return [3]vec.Vec3{toWorld.Point(*p.Positions.At(a)), toWorld.Point(*p.Positions.At(b)), toWorld.Point(*p.Positions.At(c))}
}

// surface returns the normal of a triangle's front, and the greatest ray offset on it.
func (s *Scene) surface(t triangle) (normal xform.Vector, offset float64) {
	surface := geometry.Surface{Instance: &s.Instances[t.instance], Primitive: &s.primitive(t.part).Primitive}
	surface.A, surface.B, surface.C = surface.Primitive.Triangles.At(t.index)
	for _, corner := range [3][2]float32{{0, 0}, {1, 0}, {0, 1}} {
		surface.U, surface.V = corner[0], corner[1]
		surface.Place()
		offset = max(offset, float64(surface.Offset))
	}
	return xform.Widen(surface.N), offset
}

// coincide reports whether two triangles overlap, and are too near for rays to tell them apart. Two solids
// never do: the kernel makes one interface of them.
func (s *Scene) coincide(upper, lower triangle, margin float64) bool {
	if s.primitive(upper.part).Layer == Solid && s.primitive(lower.part).Layer == Solid {
		return false
	}
	large, small := widen(s.corners(upper)), widen(s.corners(lower))
	n, other := large[1].Sub(large[0]).Cross(large[2].Sub(large[0])), small[1].Sub(small[0]).Cross(small[2].Sub(small[0]))
	if parallel := math.Abs(n.Dot(other)) > 0.99*n.Length()*other.Length(); !parallel {
		return false
	}
	if other.Dot(other) > n.Dot(n) {
		large, small, n = small, large, other
	}
	n = n.Normalize()
	var apart float64
	for _, corner := range small {
		apart = max(apart, math.Abs(corner.Sub(large[0]).Dot(n)))
	}
	if apart > 2*(margin+float64(s.margin(upper.part))) { // spares most pairs the exact offsets
		return false
	}
	_, upperOffset := s.surface(upper)
	_, lowerOffset := s.surface(lower)
	tolerance := upperOffset + lowerOffset
	return apart <= tolerance && !outside(large, small, n, tolerance) && !outside(small, large, n, tolerance)
}

func widen(c [3]vec.Vec3) [3]xform.Vector {
	return [3]xform.Vector{xform.Widen(c[0]), xform.Widen(c[1]), xform.Widen(c[2])}
}

// outside reports whether an edge of triangle a separates it from b, in the plane with the normal n.
func outside(a, b [3]xform.Vector, n xform.Vector, tolerance float64) bool {
	for i := range a {
		inward := n.Cross(a[(i+1)%3].Sub(a[i])).Normalize()
		if inward.Dot(a[(i+2)%3].Sub(a[i])) < 0 {
			inward = inward.Scale(-1)
		}
		if max(inward.Dot(b[0].Sub(a[i])), inward.Dot(b[1].Sub(a[i])), inward.Dot(b[2].Sub(a[i]))) <= tolerance {
			return true
		}
	}
	return false
}
