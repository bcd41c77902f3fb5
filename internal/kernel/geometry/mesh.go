// Package geometry holds meshes and their instances, and turns a ray's hit into a point on a surface.
package geometry

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// World is everything that rays can hit, with the table that resolves its tags.
type World struct {
	Table     *res.Table
	Features  feature.Set            // the scene's
	Meshes    res.Buf[res.Tag[Mesh]] // each mesh that an instance uses, once
	Instances res.Buf[Instance]
}

// PrimitiveOf returns the primitive of a hit.
func (w *World) PrimitiveOf(hit *Hit) *Primitive {
	return w.Instances.At(hit.Instance).Mesh.In(w.Table).Primitives.At(hit.Geometry)
}

// Instance places a mesh in the world.
type Instance struct {
	ToWorld, ToObject vec.Affine
	Rounding          Rounding
	Mesh              res.Tag[Mesh]
	FirstEmitter      uint32 // the number of the instance's first emitting triangle, or res.None
	Node              uint32 // the index of the glTF node that it comes from
}

// Mesh is the unit of instancing: one bottom-level acceleration structure.
type Mesh struct {
	Primitives res.Buf[Primitive]
	// Lineage is 0 unless it is deformed. Then it is the same in every pose, as its indices are, and no other mesh of the scene has it.
	Lineage uint32
}

// Material names the kind of resource that package material defines.
type Material struct{}

// Primitive is a list of triangles with one material. Their front is the counter-clockwise side in
// object space, so a mirrored instance needs no special case. Attributes that it lacks are empty.
type Primitive struct {
	Triangles Indices
	Positions res.Buf[vec.Vec3]
	Normals   res.Buf[Direction]
	Tangents  res.Buf[Direction]
	UVs       [2]UVSet
	MoreUVs   res.Buf[UVSet] // the sets after those
	Colors    res.Buf[Color]

	// With a Shape, each "triangle" is an element of that shape, within its box. A mesh is all shapes or none.
	Boxes res.Buf[[2]vec.Vec3]
	Shape res.Tag[Shape]

	Material     res.Tag[Material]
	Traits       Traits
	FirstEmitter uint32 // how many emitting triangles come before it in its mesh
}

// Traits are what traversal must know about a primitive's material.
type Traits uint32

// The traits.
const (
	Culled   Traits = 1 << iota // camera rays pass through its back
	Filtered                    // a hit on it may not count, so the kernel is asked
)

// Ray is the half-line Origin + t·Direction for t > 0.
type Ray struct{ Origin, Direction vec.Vec3 }

// At returns the point at t.
func (r Ray) At(t float32) vec.Vec3 { return r.Origin.Add(r.Direction.Scale(t)) }

// Hit is where a ray meets a triangle.
type Hit struct {
	T, U, V                      float32 // U and V weigh the second and third corners
	Instance, Geometry, Triangle uint32  // Geometry is the primitive's place in its mesh
	Back                         bool
}
