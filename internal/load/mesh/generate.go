package mesh

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/load/tangent"
)

// generateTangents makes MikkTSpace tangents for a texture's coordinates, splitting vertices as needed.
func (m *Arrays) generateTangents(follow *material.Map) {
	if m.Normals == nil {
		m.flatten()
	}
	made := m.tangentsAlong(follow)
	if made.Source != nil {
		m.reorder(made.Source)
	}
	m.Triangles, m.Tangents, m.GeneratedTangents = made.Triangles, made.Tangents, true
}

func (m *Arrays) tangentsAlong(follow *material.Map) tangent.Result {
	uvs := make([]vec.Vec2, len(m.Positions))
	for i, uv := range m.UVs[follow.UVSet] {
		uvs[i] = follow.Transform(uv)
	}
	return tangent.Generate(m.Positions, m.Normals, uvs, m.Triangles)
}

// flatten gives every triangle its own vertices, with its own normal.
func (m *Arrays) flatten() {
	source, triangles := make([]uint32, 0, 3*len(m.Triangles)), make([][3]uint32, len(m.Triangles))
	for i, t := range m.Triangles {
		first := uint32(len(source))
		source, triangles[i] = append(source, t[:]...), [3]uint32{first, first + 1, first + 2}
	}
	m.reorder(source)
	m.Triangles, m.FlatNormals = triangles, true
	m.Normals = m.faceNormals()
}

// faceNormals returns the normal of each vertex's triangle, in a mesh that has been flattened.
func (m *Arrays) faceNormals() []vec.Vec3 {
	normals := make([]vec.Vec3, len(m.Positions))
	for _, t := range m.Triangles {
		if area, valid := m.areaVector(t); valid {
			n := area.Normalize().Narrow()
			normals[t[0]], normals[t[1]], normals[t[2]] = n, n, n
		}
	}
	return normals
}

// Regenerate makes the flat normals and the generated tangents again, after the vertices have moved.
// It splits no vertex, so that all poses share their indices.
func (m *Arrays) Regenerate(needs *Needs) {
	if m.FlatNormals {
		m.Normals = m.faceNormals()
	}
	m.Tangents = m.tangentsAlong(&needs.TangentMap).Tangents[:len(m.Positions)]
}
