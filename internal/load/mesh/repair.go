package mesh

import (
	"fmt"
	"slices"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
)

// areaVector returns a triangle's normal scaled by twice its area, and whether the kernel can find that
// normal in float32.
func (m *Arrays) areaVector(t [3]uint32) (n xform.Vector, valid bool) {
	a := m.Positions[t[0]]
	ab, ac := xform.Widen(m.Positions[t[1]].Sub(a)), xform.Widen(m.Positions[t[2]].Sub(a))
	n, extent2 := ab.Cross(ac), ab.Dot(ab)+ac.Dot(ac)
	return n, n.Dot(n) > 1e-14*extent2*extent2 && extent2 > 1/(MaxCoordinate*MaxCoordinate) && extent2 < MaxCoordinate*MaxCoordinate && a.Dot(a) < MaxCoordinate*MaxCoordinate
}

// DropDegenerate leaves out the elements that are not finite and, if asked, the triangles without area. Those
// are valid glTF and show nothing, so they are no repair. It returns how many elements it left out.
func (m *Arrays) DropDegenerate(needArea bool) int {
	count, faulty := len(m.Triangles), false
	m.Triangles = slices.DeleteFunc(m.Triangles, func(t [3]uint32) bool {
		a, b, c := m.Positions[t[0]], m.Positions[t[1]], m.Positions[t[2]]
		finite := inRange(a) && inRange(b) && inRange(c)
		if !needArea {
			faulty = faulty || !finite
			return !finite
		}
		_, valid := m.areaVector(t)
		faulty = faulty || !valid && (!finite || !inRange(b.Sub(a).Scale(2)) || !inRange(c.Sub(a).Scale(2)))
		return !valid
	})
	if faulty {
		m.Repairs = append(m.Repairs, "triangles that are not finite are left out")
	}
	return count - len(m.Triangles)
}

func inRange(p vec.Vec3) bool { return p.Dot(p) < MaxCoordinate*MaxCoordinate }

// hasDirection reports whether a vector can be normalised.
func hasDirection(v vec.Vec3) bool { return v.Dot(v) > 1e-20 && v.Dot(v) < 1e20 }

// Complete repairs or generates the normals and tangents that a material needs.
func (m *Arrays) Complete(needs *Needs) {
	note := func(repair string) { m.Repairs = append(m.Repairs, repair) }
	for set, name := range needs.UVAttributes() {
		if m.UVs[set] == nil {
			note(fmt.Sprintf("its material needs %s, which is missing and taken as zero", name))
		}
	}
	if needs.Normals && m.repairNormals() {
		note("normals that are zero or not finite are replaced")
	}
	if !needs.Tangents {
		return
	}
	if slices.ContainsFunc(m.Tangents, func(t vec.Vec4) bool { return !hasDirection(t.XYZ()) }) {
		note("tangents that are zero or not finite are replaced")
		m.Tangents = nil
	}
	if set := int(needs.TangentMap.UVSet); m.Tangents == nil && set < len(m.UVs) && m.UVs[set] != nil {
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
