package geometry

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// A triangle is a card if its vertex normals are farther than this from its own, and yet this near to each
// other. Smoothing a solid does not give such normals. Artists set them on grass and leaves.
const (
	cardCosine    = 0.5
	cardAgreement = 0.8
)

// Interpolate works out the smooth normal of a placed surface, and whether it is a card.
func (s *Surface) Interpolate() {
	s.Smooth, s.Card = s.N, false
	normals := s.Primitive.Normals
	if normals.Len() == 0 {
		return
	}
	a := normals.At(s.A).Vector()
	b, c := a, a
	s.objectNormal = a
	if first := *normals.At(s.A); *normals.At(s.B) != first || *normals.At(s.C) != first { // walls are flat
		b, c = normals.At(s.B).Vector(), normals.At(s.C).Vector()
		s.objectNormal = s.blend(a, b, c)
	}
	s.Smooth = s.unit(s.Instance.ToObject.Transposed(s.objectNormal))
	cos := s.Smooth.Dot(s.N)
	s.Card = f32.Abs(cos) < cardCosine && min(a.Dot(b), b.Dot(c), c.Dot(a)) > cardAgreement
	s.reversed = cos < 0 && !s.Card // some files wind their triangles against their normals
	if s.reversed {
		s.Smooth = s.Smooth.Neg()
	}
}

// MappedNormal returns the unit world normal of the front for a normal in tangent space. The
// primitive must have normals and tangents.
//
// As MikkTSpace asks, the basis is neither normalised nor made orthogonal after interpolation. It
// is used in object space, where the map was baked, so mirroring and stretching come out right.
func (s *Surface) MappedNormal(local vec.Vec3) vec.Vec3 {
	mapped := s.inPlane(vec.V2(local.X, local.Y)).Add(s.objectNormal.Scale(local.Z))
	if s.reversed {
		mapped = mapped.Neg()
	}
	return s.unit(s.Instance.ToObject.Transposed(mapped))
}

// Tangent returns the unit world direction for one in the tangent plane. Without tangents it is N,
// which stands for any.
func (s *Surface) Tangent(local vec.Vec2) vec.Vec3 {
	if s.Primitive.Tangents.Len() == 0 {
		return s.N
	}
	return s.unit(s.Instance.ToWorld.Vector(s.inPlane(local)))
}

func (s *Surface) inPlane(local vec.Vec2) vec.Vec3 {
	tangents := s.Primitive.Tangents
	tangent := s.blend(tangents.At(s.A).Vector(), tangents.At(s.B).Vector(), tangents.At(s.C).Vector())
	return tangent.Scale(local.X).Add(s.objectNormal.Cross(tangent).Scale(tangents.At(s.A).Sign() * local.Y))
}

// blend interpolates the corners' vectors. Equal ones give exactly that vector everywhere.
func (s *Surface) blend(a, b, c vec.Vec3) vec.Vec3 {
	return a.Add(b.Sub(a).Scale(s.U)).Add(c.Sub(a).Scale(s.V))
}

// unit normalises n, or falls back on the triangle's normal where interpolation has cancelled it.
func (s *Surface) unit(n vec.Vec3) vec.Vec3 {
	if squared := n.Dot(n); squared > 1/f32.Far && squared < f32.Far {
		return n.Scale(1 / f32.Sqrt(squared))
	}
	return s.N
}

// Lift returns the step from P out to the curved surface that the vertex normals describe.
// The point is projected onto the tangent plane of each corner, and the results
// are blended (Hanika, "Hacking the Shadow Terminator", 2021). The paper drops the projections that lead
// inwards. They are kept here, so that parallel normals give no lift, and a concave surface a negative one.
func (s *Surface) Lift() (lift vec.Vec3) {
	normals := s.Primitive.Normals
	if normals.Len() == 0 || s.IsShape() {
		return lift
	}
	_, ab, ac := s.Corners()
	toObject, fromA := s.Instance.ToObject, ab.Scale(s.U).Add(ac.Scale(s.V))
	vertex, weight, point := s.A, 1-s.U-s.V, fromA
	for corner := range uint32(3) {
		n := s.unit(toObject.Transposed(normals.At(vertex).Vector()))
		lift = lift.Sub(n.Scale(weight * point.Dot(n)))
		vertex, weight, point = s.B, s.U, fromA.Sub(ab)
		if corner == 1 {
			vertex, weight, point = s.C, s.V, fromA.Sub(ac)
		}
	}
	return lift
}
