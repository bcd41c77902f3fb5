package scene

import (
	"fmt"
	"slices"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/load/tangent"
)

// area returns twice a triangle's area, along its normal, and whether float32 can give it a normal.
func (s *shape) area(t [3]uint32) (n xform.Vector, sound bool) {
	a := s.positions[t[0]]
	ab, ac := xform.Widen(s.positions[t[1]].Sub(a)), xform.Widen(s.positions[t[2]].Sub(a))
	n, extent2 := ab.Cross(ac), ab.Dot(ab)+ac.Dot(ac)
	return n, n.Dot(n) > 1e-14*extent2*extent2 && extent2 > 1/(largest*largest) && extent2 < largest*largest && a.Dot(a) < largest*largest
}

// dropDegenerate leaves out the elements that are not finite and, if asked, the triangles without area.
func (s *shape) dropDegenerate(needArea bool) {
	degenerate := func(t [3]uint32) bool {
		if needArea {
			_, sound := s.area(t)
			return !sound
		}
		return !inRange(s.positions[t[0]]) || !inRange(s.positions[t[1]]) || !inRange(s.positions[t[2]])
	}
	count := len(s.triangles)
	if s.triangles = slices.DeleteFunc(s.triangles, degenerate); len(s.triangles) < count {
		s.repairs = append(s.repairs, "triangles that have no area or are not finite are left out")
	}
}

func inRange(p vec.Vec3) bool { return p.Dot(p) < largest*largest }

// hasDirection reports whether a vector can be normalised.
func hasDirection(v vec.Vec3) bool { return v.Dot(v) > 1e-20 && v.Dot(v) < 1e20 }

// complete mends or makes the normals and tangents.
func (s *shape) complete(needs *vertexNeeds) {
	note := func(repair string) { s.repairs = append(s.repairs, repair) }
	for set, n := range needs.texCoords[:needs.sets] {
		if s.uvs[set] == nil {
			note(fmt.Sprintf("its material needs TEXCOORD_%d, which is missing and taken as zero", n))
		}
	}
	switch {
	case !needs.normals:
	case s.normals == nil:
		note("normals are missing, so it is shaded flat")
	case s.mendNormals():
		note("normals that are zero or not finite are replaced")
	}
	if !needs.tangents || s.uvs[needs.tangentMap.UVSet] == nil && s.tangents == nil {
		return
	}
	switch {
	case s.tangents == nil:
		note("tangents are missing, and are made by MikkTSpace")
	case slices.ContainsFunc(s.tangents, func(t vec.Vec4) bool { return !hasDirection(t.XYZ()) }):
		note("tangents that are zero or not finite are replaced")
	default:
		return
	}
	if s.tangents = nil; s.uvs[needs.tangentMap.UVSet] != nil {
		s.makeTangents(&needs.tangentMap)
	}
}

// mendNormals gives the normals unit length, and reports whether any had to be made from its faces.
func (s *shape) mendNormals() (made bool) {
	if !slices.ContainsFunc(s.normals, func(n vec.Vec3) bool { return !hasDirection(n) || f32.Abs(n.Dot(n)-1) > 0.05 }) {
		return false
	}
	sums := make([]xform.Vector, len(s.normals))
	for _, t := range s.triangles {
		if n, sound := s.area(t); sound {
			sums[t[0]], sums[t[1]], sums[t[2]] = sums[t[0]].Add(n), sums[t[1]].Add(n), sums[t[2]].Add(n)
		}
	}
	s.normals = slices.Clone(s.normals)
	for i, n := range s.normals {
		switch {
		case hasDirection(n):
			s.normals[i] = n.Normalize()
		case sums[i] != xform.Vector{}:
			s.normals[i], made = sums[i].Normalize().Narrow(), true
		default:
			s.normals[i] = vec.Vec3{} // no triangle that can be seen has it
		}
	}
	return made
}

// makeTangents generates MikkTSpace tangents for a texture's coordinates, splitting vertices as needed.
func (s *shape) makeTangents(m *material.Map) {
	if s.normals == nil {
		s.flatten()
	}
	uvs := make([]vec.Vec2, len(s.positions))
	for i, uv := range s.uvs[m.UVSet] {
		uvs[i] = m.Transform(uv)
	}
	made := tangent.Generate(s.positions, s.normals, uvs, s.triangles)
	if made.Source != nil {
		s.reorder(made.Source)
	}
	s.triangles, s.tangents = made.Triangles, made.Tangents
}

// flatten gives every triangle its own vertices, with its own normal.
func (s *shape) flatten() {
	source, normals := make([]uint32, 0, 3*len(s.triangles)), make([]vec.Vec3, 0, 3*len(s.triangles))
	triangles := make([][3]uint32, len(s.triangles))
	for i, t := range s.triangles {
		var n vec.Vec3
		if area, sound := s.area(t); sound {
			n = area.Normalize().Narrow()
		}
		first := uint32(len(source))
		source, normals, triangles[i] = append(source, t[:]...), append(normals, n, n, n), [3]uint32{first, first + 1, first + 2}
	}
	s.reorder(source)
	s.triangles, s.normals = triangles, normals
}

// reorder makes vertex i a copy of the vertex that was source[i].
func (s *shape) reorder(source []uint32) {
	s.positions, s.normals, s.colors = gather(s.positions, source), gather(s.normals, source), gather(s.colors, source)
	s.uvs = [2][]vec.Vec2{gather(s.uvs[0], source), gather(s.uvs[1], source)}
	if s.source != nil {
		source = gather(s.source, source)
	}
	s.source = source
}

// gather returns the items at the given places, or all of them if there is no list of places.
func gather[T any](items []T, source []uint32) []T {
	if items == nil || source == nil {
		return items
	}
	gathered := make([]T, len(source))
	for i, from := range source {
		gathered[i] = items[from]
	}
	return gathered
}
