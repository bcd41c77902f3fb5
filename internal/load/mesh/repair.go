package mesh

import (
	"fmt"
	"slices"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/load/tangent"
)

// areaVector returns a triangle's normal scaled by twice its area, and whether the kernel can find that
// normal in float32.
func (m *Arrays) areaVector(t [3]uint32) (n xform.Vector, valid bool) {
	a := m.Positions[t[0]]
	ab, ac := xform.Widen(m.Positions[t[1]].Sub(a)), xform.Widen(m.Positions[t[2]].Sub(a))
	n, extent2 := ab.Cross(ac), ab.Dot(ab)+ac.Dot(ac)
	return n, n.Dot(n) > 1e-14*extent2*extent2 && extent2 > 1/(MaxCoordinate*MaxCoordinate) && extent2 < MaxCoordinate*MaxCoordinate && a.Dot(a) < MaxCoordinate*MaxCoordinate
}

// DropDegenerate leaves out the elements that are not finite and, if asked, the triangles without area.
func (m *Arrays) DropDegenerate(needArea bool) {
	degenerate := func(t [3]uint32) bool {
		if needArea {
			_, valid := m.areaVector(t)
			return !valid
		}
		return !inRange(m.Positions[t[0]]) || !inRange(m.Positions[t[1]]) || !inRange(m.Positions[t[2]])
	}
	count := len(m.Triangles)
	m.Triangles = slices.DeleteFunc(m.Triangles, degenerate)
	if len(m.Triangles) < count {
		m.Repairs = append(m.Repairs, "triangles that have no area or are not finite are left out")
	}
}

func inRange(p vec.Vec3) bool { return p.Dot(p) < MaxCoordinate*MaxCoordinate }

// hasDirection reports whether a vector can be normalised.
func hasDirection(v vec.Vec3) bool { return v.Dot(v) > 1e-20 && v.Dot(v) < 1e20 }

// Complete repairs or generates the normals and tangents that a material needs.
func (m *Arrays) Complete(needs *Needs) {
	note := func(repair string) { m.Repairs = append(m.Repairs, repair) }
	for set, n := range needs.TexCoords[:needs.UVSets] {
		if m.UVs[set] == nil {
			note(fmt.Sprintf("its material needs TEXCOORD_%d, which is missing and taken as zero", n))
		}
	}
	switch {
	case !needs.Normals:
	case m.Normals == nil:
		note("normals are missing, so it is shaded flat")
	case m.repairNormals():
		note("normals that are zero or not finite are replaced")
	}
	if !needs.Tangents || m.UVs[needs.TangentMap.UVSet] == nil && m.Tangents == nil {
		return
	}
	switch {
	case m.Tangents == nil:
		note("tangents are missing, and are made by MikkTSpace")
	case slices.ContainsFunc(m.Tangents, func(t vec.Vec4) bool { return !hasDirection(t.XYZ()) }):
		note("tangents that are zero or not finite are replaced")
	default:
		return
	}
	m.Tangents = nil
	if m.UVs[needs.TangentMap.UVSet] != nil {
		m.generateTangents(&needs.TangentMap)
	}
}

// repairNormals normalises the normals, and reports whether any had to be replaced by the area-weighted
// mean of its faces'.
func (m *Arrays) repairNormals() (made bool) {
	if !slices.ContainsFunc(m.Normals, func(n vec.Vec3) bool { return !hasDirection(n) || f32.Abs(n.Dot(n)-1) > 0.05 }) {
		return false
	}
	sums := make([]xform.Vector, len(m.Normals))
	for _, t := range m.Triangles {
		if n, valid := m.areaVector(t); valid {
			sums[t[0]], sums[t[1]], sums[t[2]] = sums[t[0]].Add(n), sums[t[1]].Add(n), sums[t[2]].Add(n)
		}
	}
	m.Normals = slices.Clone(m.Normals)
	for i, n := range m.Normals {
		switch {
		case hasDirection(n):
			m.Normals[i] = n.Normalize()
		case sums[i] != xform.Vector{}:
			m.Normals[i], made = sums[i].Normalize().Narrow(), true
		default:
			m.Normals[i] = vec.Vec3{} // no triangle that can be seen has it
		}
	}
	return made
}

// generateTangents makes MikkTSpace tangents for a texture's coordinates, splitting vertices as needed.
func (m *Arrays) generateTangents(follow *material.Map) {
	if m.Normals == nil {
		m.flatten()
	}
	uvs := make([]vec.Vec2, len(m.Positions))
	for i, uv := range m.UVs[follow.UVSet] {
		uvs[i] = follow.Transform(uv)
	}
	made := tangent.Generate(m.Positions, m.Normals, uvs, m.Triangles)
	if made.Source != nil {
		m.reorder(made.Source)
	}
	m.Triangles, m.Tangents = made.Triangles, made.Tangents
}

// flatten gives every triangle its own vertices, with its own normal.
func (m *Arrays) flatten() {
	source, normals := make([]uint32, 0, 3*len(m.Triangles)), make([]vec.Vec3, 0, 3*len(m.Triangles))
	triangles := make([][3]uint32, len(m.Triangles))
	for i, t := range m.Triangles {
		var n vec.Vec3
		if area, valid := m.areaVector(t); valid {
			n = area.Normalize().Narrow()
		}
		first := uint32(len(source))
		source, normals, triangles[i] = append(source, t[:]...), append(normals, n, n, n), [3]uint32{first, first + 1, first + 2}
	}
	m.reorder(source)
	m.Triangles, m.Normals = triangles, normals
}
