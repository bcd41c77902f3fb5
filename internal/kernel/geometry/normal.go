package geometry

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// SmoothNormal returns the unit shading normal of the front, in world space.
func (s *Surface) SmoothNormal() vec.Vec3 {
	if s.Primitive.Normals.Len() == 0 {
		return s.N
	}
	n := s.unit(s.Instance.ToObject.Transposed(s.objectNormal()))
	// Some files wind their triangles against their normals.
	return n.Scale(f32.Sign(n.Dot(s.N)))
}

// MappedNormal returns the unit world normal of the front for a normal in tangent space. The
// primitive must have normals and tangents.
//
// As MikkTSpace asks, the basis is neither normalised nor made orthogonal after interpolation. It
// is used in object space, where the map was baked, so mirroring and stretching come out right.
func (s *Surface) MappedNormal(local vec.Vec3) vec.Vec3 {
	normal := s.objectNormal()
	mapped := s.inPlane(normal, vec.V2(local.X, local.Y)).Add(normal.Scale(local.Z))
	side := f32.Sign(s.Instance.ToObject.Transposed(normal).Dot(s.N))
	return s.unit(s.Instance.ToObject.Transposed(mapped).Scale(side))
}

// Tangent returns the unit world direction for one in the tangent plane. Without tangents it is N,
// which stands for any.
func (s *Surface) Tangent(local vec.Vec2) vec.Vec3 {
	if s.Primitive.Tangents.Len() == 0 {
		return s.N
	}
	return s.unit(s.Instance.ToWorld.Vector(s.inPlane(s.objectNormal(), local)))
}

func (s *Surface) inPlane(normal vec.Vec3, local vec.Vec2) vec.Vec3 {
	tangent, sign := s.blend(s.Primitive.Tangents), s.Primitive.Tangents.At(s.A).Sign()
	return tangent.Scale(local.X).Add(normal.Cross(tangent).Scale(sign * local.Y))
}

func (s *Surface) objectNormal() vec.Vec3 { return s.blend(s.Primitive.Normals) }

func (s *Surface) blend(d res.Buf[Direction]) vec.Vec3 {
	return d.At(s.A).Vector().Scale(1 - s.U - s.V).Add(d.At(s.B).Vector().Scale(s.U)).Add(d.At(s.C).Vector().Scale(s.V))
}

// unit normalises n, or falls back on the triangle's normal where interpolation has cancelled it.
func (s *Surface) unit(n vec.Vec3) vec.Vec3 {
	if squared := n.Dot(n); squared > 1/f32.Far && squared < f32.Far {
		return n.Scale(1 / f32.Sqrt(squared))
	}
	return s.N
}
