package geometry

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Surface is a point on a triangle. It is filled in steps, so that an alpha test pays only for the
// first: [Surface.Locate], then [Surface.Place], then [Surface.Interpolate].
type Surface struct {
	Instance      *Instance
	Primitive     *Primitive
	InstanceIndex uint32
	Triangle      uint32
	A, B, C       uint32 // the triangle's vertices
	U, V          float32

	P      vec.Vec3 // in world space
	N      vec.Vec3 // the unit normal of the triangle's front, in world space
	Offset float32  // how far along N a ray must start to be sure of missing the triangle

	Smooth       vec.Vec3 // the unit interpolated normal of the front, in world space
	Card         bool     // whether that lies nearly in the triangle's plane, as on a blade of grass
	objectNormal vec.Vec3 // as the file has it, and not normalised
	reversed     bool     // whether Smooth is opposite to that
}

// Locate finds the triangle of a hit.
func (s *Surface) Locate(world *World, hit *Hit) {
	s.Instance, s.Primitive = world.Instances.At(hit.Instance), world.PrimitiveOf(hit)
	s.InstanceIndex, s.Triangle = hit.Instance, hit.Triangle
	s.A, s.B, s.C = s.Primitive.Triangles.At(hit.Triangle)
	s.U, s.V = hit.U, hit.V
}

// Prefetch starts to fetch the vertices that placing and shading will read. The corners of a
// triangle are mostly stored close together.
func (s *Surface) Prefetch() {
	p := s.Primitive
	res.Prefetch(p.Positions.At(s.A))
	res.Prefetch(p.Positions.At(s.B))
	res.Prefetch(p.Positions.At(s.C))
	if p.Normals.Len() > 0 {
		res.Prefetch(p.Normals.At(s.A))
		res.Prefetch(p.Normals.At(s.B))
		res.Prefetch(p.Normals.At(s.C))
	}
	if p.UVs[0].Packed.Len() > 0 {
		res.Prefetch(p.UVs[0].Packed.At(s.A))
		res.Prefetch(p.UVs[0].Packed.At(s.C))
	}
	if p.Tangents.Len() > 0 {
		res.Prefetch(p.Tangents.At(s.A))
		res.Prefetch(p.Tangents.At(s.C))
	}
}

// Place works out the position, normal and offset. The position comes from the barycentric
// coordinates, whose error stays in the triangle's plane; that of the ray's distance does not.
func (s *Surface) Place() {
	positions := s.Primitive.Positions
	a := *positions.At(s.A)
	ab, ac := positions.At(s.B).Sub(a), positions.At(s.C).Sub(a)

	// With the edges at about unit length, no square below can leave float32's range.
	extent2 := f32.AtLeast(ab.Dot(ab)+ac.Dot(ac), 1e-36)
	n := ab.Scale(1 / extent2).Cross(ac)
	if n == (vec.Vec3{}) { // a pose has folded it flat, and rounding let a ray hit it
		n.Z = 1
	}
	s.toWorld(a.Add(ab.Scale(s.U).Add(ac.Scale(s.V))), n, f32.Sqrt(extent2))
}

// toWorld takes a point and a normal of any length from object to world space.
func (s *Surface) toWorld(p, n vec.Vec3, extent float32) {
	s.P, s.N = s.Instance.ToWorld.Point(p), s.Instance.ToObject.Transposed(n)
	inverseLength := 1 / s.N.Length()
	s.N, s.Offset = s.N.Scale(inverseLength), s.Instance.Rounding.along(n, p, extent)*inverseLength
}

// OffsetOrigin returns the origin for rays that leave on the given side, which is N or its opposite.
func (s *Surface) OffsetOrigin(side vec.Vec3) vec.Vec3 { return s.P.Add(side.Scale(s.Offset)) }

// Corners returns the triangle in world space, as its first corner and the edges from there.
func (s *Surface) Corners() (a, ab, ac vec.Vec3) {
	positions := s.Primitive.Positions
	a = *positions.At(s.A)
	ab, ac = positions.At(s.B).Sub(a), positions.At(s.C).Sub(a)
	return s.Instance.ToWorld.Point(a), s.Instance.ToWorld.Vector(ab), s.Instance.ToWorld.Vector(ac)
}

// UV interpolates one set of texture coordinates. A missing set is all zero.
func (s *Surface) UV(set uint32) vec.Vec2 {
	uvs := s.Primitive.UVSet(set)
	a := uvs.At(s.A)
	return a.Add(uvs.At(s.B).Sub(a).Scale(s.U)).Add(uvs.At(s.C).Sub(a).Scale(s.V))
}

// Color interpolates the vertex colours, which the primitive must have.
func (s *Surface) Color() vec.Vec4 {
	colors := s.Primitive.Colors
	return colors.At(s.A).Vector().Scale(max(1-s.U-s.V, 0)).Add(colors.At(s.B).Vector().Scale(s.U)).Add(colors.At(s.C).Vector().Scale(s.V))
}
