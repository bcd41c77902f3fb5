// Package mesh repairs the vertex arrays of one primitive: it drops degenerate triangles, replaces
// invalid normals, and generates the tangents that a material needs.
package mesh

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/material"
)

// MaxCoordinate bounds positions, so that the kernel's squares of them are finite in float32.
const MaxCoordinate = 1e18

// Arrays holds the triangles and vertex attributes of a primitive. An absent attribute is nil.
//
// The attribute arrays may be shared between primitives, so methods replace them and never write to them.
type Arrays struct {
	Triangles [][3]uint32
	Positions []vec.Vec3
	Normals   []vec.Vec3
	Tangents  []vec.Vec4
	UVs       [2][]vec.Vec2
	Colors    []vec.Vec4

	// Source gives each vertex's index in the file. It is nil unless vertices have been split.
	Source []uint32
	// Repairs describes each kind of repair that was made, as a warning for the user.
	Repairs []string
}

// Needs says which vertex attributes a material reads.
type Needs struct {
	TexCoords [2]int  // the n of the TEXCOORD_n in each of the kernel's UV sets
	UVSets    int     // how many entries of TexCoords are in use
	Tiling    float32 // the largest factor by which a texture transform magnifies an error in the UVs
	Normals   bool
	Tangents  bool
	// TangentMap gives the UV set and transform that generated tangents follow. It has no texture.
	TangentMap material.Map
}

// reorder makes vertex i a copy of the vertex that was source[i].
func (m *Arrays) reorder(source []uint32) {
	m.Positions, m.Normals, m.Colors = Gather(m.Positions, source), Gather(m.Normals, source), Gather(m.Colors, source)
	m.UVs = [2][]vec.Vec2{Gather(m.UVs[0], source), Gather(m.UVs[1], source)}
	if m.Source != nil {
		source = Gather(m.Source, source)
	}
	m.Source = source
}

// Gather returns items[source[0]], items[source[1]] and so on, or the items themselves if source is nil.
// With [Arrays.Source], it puts another attribute from the file in the order of the repaired vertices.
func Gather[T any](items []T, source []uint32) []T {
	if items == nil || source == nil {
		return items
	}
	gathered := make([]T, len(source))
	for i, from := range source {
		gathered[i] = items[from]
	}
	return gathered
}
