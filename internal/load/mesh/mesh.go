// Package mesh repairs the vertex arrays of one primitive: it drops degenerate triangles, replaces
// invalid normals, and generates the tangents that a material needs.
package mesh

import (
	"slices"
	"strconv"
	"strings"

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
	UVs       [][]vec.Vec2 // by the kernel's UV set
	Colors    []vec.Vec4

	// Source gives each vertex's index in the file. It is nil unless vertices have been split.
	Source []uint32
	// Repairs describes each kind of fault that was repaired, as a warning for the user. What glTF
	// prescribes for a valid file is not among them.
	Repairs []string
	// FlatNormals and GeneratedTangents say that those attributes were made from the positions.
	FlatNormals, GeneratedTangents bool
}

// Needs says which vertex attributes a material reads.
type Needs struct {
	texCoords string  // see [Needs.UVAttributes]; one string, so that Needs can be a map's key
	Tiling    float32 // the largest factor by which a texture transform magnifies an error in the UVs
	Normals   bool
	Tangents  bool
	// TangentMap gives the UV set and transform that generated tangents follow. It has no texture.
	TangentMap material.Map
}

// UVAttributes returns the name of the attribute in each of the kernel's UV sets.
func (n *Needs) UVAttributes() []string { return strings.Fields(n.texCoords) }

// UVSet returns the kernel's UV set for the attribute TEXCOORD_n, which it adds to the needs.
func (n *Needs) UVSet(texCoord int) uint32 {
	name, known := "TEXCOORD_"+strconv.Itoa(texCoord), n.UVAttributes()
	if set := slices.Index(known, name); set >= 0 {
		return uint32(set)
	}
	n.texCoords += " " + name
	return uint32(len(known))
}

// reorder makes vertex i a copy of the vertex that was source[i].
func (m *Arrays) reorder(source []uint32) {
	m.Positions, m.Normals, m.Colors = Gather(m.Positions, source), Gather(m.Normals, source), Gather(m.Colors, source)
	m.UVs = slices.Clone(m.UVs)
	for set, uvs := range m.UVs {
		m.UVs[set] = Gather(uvs, source)
	}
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
