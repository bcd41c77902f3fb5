package tangent

import (
	"iter"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// fan is the triangles around one welded vertex. Its slices are reused from vertex to vertex.
type fan struct {
	mesh             *mesh
	position, normal vec.Vec3
	blades           []blade

	outgoing, incoming []edge
	group              []corner
}

// A blade is one triangle of a fan.
type blade struct {
	corner  corner
	beside  [2]int // the blades across its outgoing and incoming edge, or noBlade
	grouped bool
}

const noBlade = -1

// An edge has the vertex at its far end in the high half and its blade in the low, so it sorts by vertex.
type edge uint64

func newEdge(vertex uint32, blade int) edge { return edge(vertex)<<32 | edge(blade) }
func (e edge) vertex() uint32               { return uint32(e >> 32) }
func (e edge) blade() int                   { return int(uint32(e)) }

// reset makes f the fan of the given corners, and links the blades that share an edge.
func (f *fan) reset(m *mesh, vertex uint32, corners []corner) {
	f.mesh, f.position, f.normal = m, m.positions[vertex], unit(m.normals[vertex])
	f.blades, f.outgoing, f.incoming = f.blades[:0], f.outgoing[:0], f.incoming[:0]
	for i, c := range corners {
		after, before := m.neighbours(c)
		f.blades = append(f.blades, blade{corner: c, beside: [2]int{noBlade, noBlade}})
		f.outgoing = append(f.outgoing, newEdge(after, i))
		f.incoming = append(f.incoming, newEdge(before, i))
	}

	// Sorting and merging stays fast at the tip of a cone, where comparing all pairs would not.
	slices.Sort(f.outgoing)
	slices.Sort(f.incoming)
	for out, in := f.outgoing, f.incoming; len(out) > 0 && len(in) > 0; {
		switch a, b := out[0], in[0]; {
		case a.vertex() < b.vertex():
			out = out[1:]
		case a.vertex() > b.vertex():
			in = in[1:]
		default:
			f.blades[a.blade()].beside[0], f.blades[b.blade()].beside[1] = b.blade(), a.blade()
			out, in = out[1:], in[1:]
		}
	}
}

// groups yields each run of adjacent blades with one UV orientation, and the tangent that they share.
func (f *fan) groups() iter.Seq2[[]corner, vec.Vec4] {
	return func(yield func([]corner, vec.Vec4) bool) {
		for seed, b := range f.blades {
			face := f.mesh.faces[b.corner/3]
			if b.grouped || face.dpdu == (vec.Vec3{}) {
				continue
			}
			f.group = f.group[:0]
			f.sweep(seed, 0, face.sign)
			f.sweep(b.beside[1], 1, face.sign)
			if !yield(f.group, f.average().Extend(float32(face.sign))) {
				return
			}
		}
	}
}

// sweep adds blades to the group from i on, toward one side, for as long as they can have the given sign.
func (f *fan) sweep(i, side int, sign int8) {
	for ; i != noBlade && !f.blades[i].grouped; i = f.blades[i].beside[side] {
		b := &f.blades[i]
		face := &f.mesh.faces[b.corner/3]
		if face.sign == -sign {
			return
		}
		face.sign, b.grouped = sign, true
		f.group = append(f.group, b.corner)
	}
}

// average returns the tangent of the current group.
func (f *fan) average() vec.Vec3 {
	m := f.mesh
	var sum vec.Vec3
	for _, c := range f.group {
		after, before := m.neighbours(c)
		e1 := f.project(m.positions[after].Sub(f.position))
		e2 := f.project(m.positions[before].Sub(f.position))
		angle := math.Acos(float64(f32.Clamp(e1.Dot(e2), -1, 1)))
		sum = sum.Add(f.project(m.faces[c/3].dpdu).Scale(float32(angle)))
	}
	// Where the terms cancel, the sum is rounding error and may leave the plane.
	if t := f.project(unit(sum)); t != (vec.Vec3{}) && f32.Abs(t.Dot(f.normal)) < 1e-5 {
		return t
	}
	return perpendicular(f.normal)
}

// project returns the direction of v within the tangent plane, or zero if it has none.
func (f *fan) project(v vec.Vec3) vec.Vec3 { return unit(v.Sub(f.normal.Scale(f.normal.Dot(v)))) }

// unit normalizes a vector of any magnitude. One that is zero or not finite gives zero.
func unit(v vec.Vec3) vec.Vec3 {
	x, y, z := float64(v.X), float64(v.Y), float64(v.Z)
	squared := x*x + y*y + z*z
	if squared > 0 && squared <= math.MaxFloat64 {
		s := 1 / math.Sqrt(squared)
		return vec.V3(float32(x*s), float32(y*s), float32(z*s))
	}
	return vec.Vec3{}
}

// perpendicular returns some unit vector at right angles to n, which is unit or zero.
func perpendicular(n vec.Vec3) vec.Vec3 {
	axis := vec.V3(1, 0, 0)
	if f32.Abs(n.X) > 0.9 {
		axis = vec.V3(0, 1, 0)
	}
	return unit(axis.Sub(n.Scale(n.Dot(axis))))
}
