// Package deform moves a primitive's vertices by its morph targets and then by its skin.
package deform

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Vertices are the attributes that deformation changes. Normals and tangents may be empty.
type Vertices struct {
	Positions         res.Buf[vec.Vec3]
	Normals, Tangents res.Buf[geometry.Direction]
}

// Target is a morph target's displacements, any of which may be empty, with its weight.
type Target struct {
	Positions, Normals, Tangents res.Buf[vec.Vec3]
	Weight                       float32
}

// Influence ties a vertex to a joint.
type Influence struct {
	Joint  uint32
	Weight float32
}

// Deformation is the deformation of one primitive.
type Deformation struct {
	Rest, Posed Vertices
	Targets     res.Buf[Target]
	Joints      res.Buf[vec.Affine] // empty if there is no skin
	Influences  res.Buf[Influence]  // PerVertex for each vertex, whose weights add up to 1
	PerVertex   uint32
}

// Vertex poses vertex i.
func Vertex(d *Deformation, i uint32) {
	p, n, t := *d.Rest.Positions.At(i), direction(d.Rest.Normals, i), direction(d.Rest.Tangents, i)
	for k := range d.Targets.Len() {
		target := d.Targets.At(k)
		p = p.Add(at(target.Positions, i).Scale(target.Weight))
		n = n.Add(at(target.Normals, i).Scale(target.Weight))
		t = t.Add(at(target.Tangents, i).Scale(target.Weight))
	}

	if d.Joints.Len() > 0 {
		var m vec.Affine
		for k := range d.PerVertex {
			influence := *d.Influences.At(i*d.PerVertex + k)
			joint, w := d.Joints.At(influence.Joint), influence.Weight
			m = vec.Affine{X: m.X.Add(joint.X.Scale(w)), Y: m.Y.Add(joint.Y.Scale(w)), Z: m.Z.Add(joint.Z.Scale(w))}
		}
		// Normals go by the cofactors, which keep them square to a surface that is stretched.
		x, y, z := m.X.XYZ(), m.Y.XYZ(), m.Z.XYZ()
		p, t, n = m.Point(p), m.Vector(t), vec.V3(y.Cross(z).Dot(n), z.Cross(x).Dot(n), x.Cross(y).Dot(n))
	}

	*d.Posed.Positions.At(i) = finite(p)
	if d.Posed.Normals.Len() > 0 {
		*d.Posed.Normals.At(i) = geometry.PackDirection(finite(n), 1)
	}
	if d.Posed.Tangents.Len() > 0 {
		*d.Posed.Tangents.At(i) = geometry.PackDirection(finite(t), d.Rest.Tangents.At(i).Sign())
	}
}

func direction(directions res.Buf[geometry.Direction], i uint32) vec.Vec3 {
	if directions.Len() == 0 {
		return vec.Vec3{}
	}
	return directions.At(i).Vector()
}

func at(vectors res.Buf[vec.Vec3], i uint32) vec.Vec3 {
	if vectors.Len() == 0 {
		return vec.Vec3{}
	}
	return *vectors.At(i)
}

// finite keeps an overflow from an acceleration structure, for which it would be undefined.
func finite(v vec.Vec3) vec.Vec3 {
	if !v.IsFinite() || v.Abs().Greatest() > 1e18 {
		return vec.Vec3{}
	}
	return v
}
