package cloth

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// Shape is the cloth at one time.
type Shape struct {
	model     *model
	positions []vec.Vec3
}

// Has reports whether a node is cloth. A nil Shape has none.
func (s *Shape) Has(node int) bool {
	if s == nil {
		return false
	}
	_, ok := s.model.nodes[node]
	return ok
}

// ToWorld returns the transform of a node's draped vertices. It keeps the node's handedness, and so its front.
func (s *Shape) ToWorld(node int) xform.Transform {
	toWorld := xform.Identity()
	if toWorld.Origin = s.model.origin; s.model.nodes[node].mirrored {
		toWorld.X[0] = -1
	}
	return toWorld
}

// Primitive is one of a node's mesh, as it is rendered at rest.
type Primitive struct {
	*mesh.Arrays
	FirstVertex int // see [Part]
}

// Drape returns the positions, the normals and the tangents of all the primitives of a node. Cloth is smooth, whatever
// normals the file has, also across its seams.
func (s *Shape) Drape(node int, primitives []Primitive) []mesh.Arrays {
	own, draped := s.model.nodes[node], make([]mesh.Arrays, len(primitives))
	particles := make([][]uint32, len(primitives))
	for i, p := range primitives {
		particles[i], draped[i].Positions = make([]uint32, len(p.Positions)), make([]vec.Vec3, len(p.Positions))
		for k := range p.Positions {
			vertex := k
			if p.Source != nil {
				vertex = int(p.Source[k])
			}
			if particles[i][k] = own.particleOf[p.FirstVertex+vertex]; particles[i][k] != unused {
				draped[i].Positions[k] = s.positions[particles[i][k]]
			}
			if own.mirrored {
				draped[i].Positions[k].X *= -1
			}
		}
	}
	smooth(primitives, particles, draped)
	for i, p := range primitives {
		draped[i].Tangents = carryTangents(p.Arrays, &draped[i])
	}
	return draped
}

// smooth gives each vertex the mean normal of its particle's triangles, by area. A back face that is a triangle of its
// own would cancel the front, so each particle has two sides, by the normals at rest.
func smooth(primitives []Primitive, particles [][]uint32, draped []mesh.Arrays) {
	type side struct {
		particle uint32
		back     bool
	}
	fronts, sums := map[uint32]vec.Vec3{}, map[side]vec.Vec3{}
	sides := make([][]side, len(primitives))
	for i, p := range primitives {
		sides[i] = make([]side, len(p.Positions))
		now := areaNormals(p.Triangles, draped[i].Positions)
		for k, atRest := range areaNormals(p.Triangles, p.Positions) {
			particle := particles[i][k]
			if fronts[particle] == (vec.Vec3{}) {
				fronts[particle] = atRest
			}
			sides[i][k] = side{particle, xform.Widen(fronts[particle]).Dot(xform.Widen(atRest)) < -0.5*float64(fronts[particle].Length()*atRest.Length())}
			sums[sides[i][k]] = sums[sides[i][k]].Add(now[k])
		}
	}
	for i := range primitives {
		draped[i].Normals = make([]vec.Vec3, len(sides[i]))
		for k, s := range sides[i] {
			draped[i].Normals[k] = unit(xform.Widen(sums[s]))
		}
	}
}

func areaNormals(triangles [][3]uint32, positions []vec.Vec3) []vec.Vec3 {
	normals := make([]vec.Vec3, len(positions))
	for _, t := range triangles {
		n := positions[t[1]].Sub(positions[t[0]]).Cross(positions[t[2]].Sub(positions[t[0]]))
		for _, vertex := range t {
			normals[vertex] = normals[vertex].Add(n)
		}
	}
	return normals
}

// unit returns +Z for a vector that has no direction.
func unit(v xform.Vector) vec.Vec3 {
	if u := v.Normalize().Narrow(); u.IsFinite() {
		return u
	}
	return vec.V3(0, 0, 1)
}

// carryTangents lets each tangent follow its vertex's triangles, as a thread of the cloth would.
func carryTangents(rest, draped *mesh.Arrays) []vec.Vec4 {
	if rest.Tangents == nil {
		return nil
	}
	sums := make([]xform.Vector, len(rest.Tangents))
	for _, t := range rest.Triangles {
		edges := func(positions []vec.Vec3) (ab, ac xform.Vector) {
			return xform.Widen(positions[t[1]].Sub(positions[t[0]])), xform.Widen(positions[t[2]].Sub(positions[t[0]]))
		}
		ab, ac := edges(rest.Positions)
		movedAB, movedAC := edges(draped.Positions)
		n := ab.Cross(ac)
		if n.Dot(n) == 0 {
			continue
		}
		n = n.Normalize() // which weighs the triangle by its area
		for _, vertex := range t {
			tangent := xform.Widen(rest.Tangents[vertex].XYZ())
			sums[vertex] = sums[vertex].Add(movedAB.Scale(tangent.Cross(ac).Dot(n))).Add(movedAC.Scale(ab.Cross(tangent).Dot(n)))
		}
	}
	tangents := make([]vec.Vec4, len(sums))
	for i, sum := range sums {
		n := xform.Widen(draped.Normals[i])
		tangents[i] = unit(sum.Sub(n.Scale(sum.Dot(n)))).Extend(rest.Tangents[i].W)
	}
	return tangents
}
