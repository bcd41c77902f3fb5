// Package tangent generates the tangent frames that normal maps are baked against.
//
// The method is MikkTSpace (Morten Mikkelsen, "Simulation of Wrinkled Surfaces Revisited", 2008),
// which glTF prescribes for meshes without tangents:
//
//  1. Vertices with the same position, normal and UV are welded, so indexing makes no difference.
//  2. Around each vertex, triangles that share an edge and a UV orientation form a group.
//  3. A group's tangent is the sum of its triangles' ∂p/∂u, each projected into the plane of the
//     vertex normal, normalized, and weighted by the triangle's angle at the vertex.
//  4. Triangles that have no ∂p/∂u inherit from their neighbours.
package tangent

import (
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// Result is a mesh's tangents. A vertex that needs several, as on the seam of a mirrored texture, is
// split: the input vertices keep their indices, and the copies follow them.
type Result struct {
	// Tangents has a unit vector for each output vertex, perpendicular to its normal, and W = ±1.
	// The bitangent cross(normal, tangent)·W points toward decreasing v, which is up in the image.
	Tangents []vec.Vec4

	// Triangles index the output vertices. It is the input slice itself if none was split.
	Triangles [][3]uint32

	// Source is the input vertex of each output vertex, or nil if none was split.
	Source []uint32
}

// Generate computes tangents for UVs in glTF's convention, with v pointing down. The three vertex
// slices must be equally long and the indices in range. Their values may be anything, zero normals and
// NaN included: a vertex that they tell nothing about gets an arbitrary frame. No input is changed.
func Generate(positions, normals []vec.Vec3, uvs []vec.Vec2, triangles [][3]uint32) Result {
	m := mesh{positions: positions, normals: normals, uvs: uvs, triangles: triangles}
	m.weld()
	m.measureFaces()

	out := output{
		Result: Result{Tangents: make([]vec.Vec4, len(positions)), Triangles: triangles},
		latest: make([]uint32, len(positions)),
	}
	var f fan
	for vertex, corners := range m.cornersByVertex() {
		f.reset(&m, vertex, corners)
		for group, tangent := range f.groups() {
			for _, c := range group {
				out.assign(c, tangent)
			}
		}
	}
	out.inherit(&m)
	return out.Result
}

// output gathers a Result. A tangent with W = 0 has not been set.
type output struct {
	Result
	latest []uint32 // for each input vertex, the output vertex that it was last given
}

// assign gives a corner its tangent, splitting the vertex if that already has another.
func (o *output) assign(c corner, tangent vec.Vec4) {
	vertex := o.Triangles[c/3][c%3]
	if o.Tangents[vertex].W == 0 {
		o.Tangents[vertex], o.latest[vertex] = tangent, vertex
	}
	if o.Tangents[vertex] == tangent {
		return
	}
	if o.Tangents[o.latest[vertex]] != tangent {
		o.latest[vertex] = o.split(vertex, tangent)
	}
	o.Triangles[c/3][c%3] = o.latest[vertex]
}

// split appends a copy of a vertex and returns its index.
func (o *output) split(vertex uint32, tangent vec.Vec4) uint32 {
	if o.Source == nil {
		o.Triangles = slices.Clone(o.Triangles)
		o.Source = make([]uint32, len(o.Tangents))
		for i := range o.Source {
			o.Source[i] = uint32(i)
		}
	}
	o.Source = append(o.Source, vertex)
	o.Tangents = append(o.Tangents, tangent)
	return uint32(len(o.Tangents) - 1)
}

// inherit fills in the vertices that belong to no group. Each takes the tangent of a vertex that it
// is welded to, or else an arbitrary one.
func (o *output) inherit(m *mesh) {
	for vertex, first := range m.welded {
		if o.Tangents[first].W == 0 {
			o.Tangents[first] = o.Tangents[vertex]
		}
	}
	for vertex, first := range m.welded {
		if o.Tangents[first].W == 0 {
			o.Tangents[first] = perpendicular(unit(m.normals[first])).Extend(1)
		}
		if o.Tangents[vertex].W == 0 {
			o.Tangents[vertex] = o.Tangents[first]
		}
	}
}
