// Package refine changes placed meshes, by far less than can be seen, so that rays in float32 can tell their
// surfaces apart. It is done once on the host, and costs no device anything while it traces.
//
//   - A mesh whose vertices are far from its own origin is moved to there.
//   - A triangle that is vast against the scene's details is subdivided towards the world's origin.
//   - A blended or clear surface that coincides with another is moved just in front of it.
package refine

import (
	"maps"
	"slices"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// Mesh is a mesh that instances may share.
type Mesh struct {
	Primitives []Primitive
	// Rigid says that its object space may be moved. That of a deformed mesh, a shape or a grid may not.
	Rigid bool
}

// Primitive is a primitive with what must be known of its material.
type Primitive struct {
	geometry.Primitive
	Layer Layer
	Emits bool // if so, its triangles are numbered as lights, and must stay as they are

	// Bounds returns its bounding box. It also fills in its vertices, if they are yet to be posed.
	Bounds func() mesh.Box
}

// Layer orders surfaces that coincide: a greater one lies over a lesser.
type Layer int

// The layers.
const (
	Ignored Layer = iota // a shape, or the invisible boundary of a medium
	Opaque
	Solid // the boundary of a volume of glass
	Sheet // thin glass
	Blended
)

// Scene is the instances of a scene, each with its mesh.
type Scene struct {
	Instances []geometry.Instance
	Meshes    []*Mesh // by instance
	Pool      *res.Pool

	own map[int]bool // the instances that have been given a mesh of their own
	err error        // once memory has run out, nothing more is changed
}

// Refine changes the instances in place. It returns the indices of those whose meshes it has replaced.
func (s *Scene) Refine() (changed []int, err error) {
	s.own = map[int]bool{}
	s.rescale()
	s.separate()
	return slices.Sorted(maps.Keys(s.own)), s.err
}

// afford reports whether there is memory for so many bytes.
func (s *Scene) afford(bytes int) bool {
	if s.err == nil {
		s.err = memory.Check("refining the meshes", bytes)
	}
	return s.err == nil
}

// affordCopy reports whether there is memory to give an instance its own copy of a primitive, and to edit that.
func (s *Scene) affordCopy(p part) bool {
	const perVertex, perTriangle = 128, 48
	source := s.primitive(p)
	bytes := perVertex*int(source.Positions.Len()) + perTriangle*int(source.Triangles.Count)
	if !s.own[p.instance] {
		bytes += memory.Of[Primitive](3 * len(s.Meshes[p.instance].Primitives)) // the loader copies them twice more
	}
	return s.afford(bytes)
}

// edit returns the mesh of an instance, as a copy that no other shares. Its buffers still are shared.
func (s *Scene) edit(instance int) *Mesh {
	if !s.own[instance] {
		shared := s.Meshes[instance]
		s.own[instance], s.Meshes[instance] = true, &Mesh{slices.Clone(shared.Primitives), shared.Rigid}
	}
	return s.Meshes[instance]
}
