package scene

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/vec"
	"github.com/metatron-render/metatron/internal/tangent"
	"github.com/metatron-render/metatron/internal/xform"
)

// vertices are a primitive's arrays. They may be shared with other primitives, so they are replaced
// rather than changed.
type vertices struct {
	triangles [][3]uint32
	positions []vec.Vec3
	normals   []vec.Vec3
	tangents  []vec.Vec4
	uvs       [2][]vec.Vec2
	colors    []vec.Vec4
}

// primitive decodes the attributes that a primitive's material needs, and makes those that it lacks.
func (l *loader) primitive(mesh, index int, m *loadedMaterial) (geometry.Primitive, error) {
	place := primitivePlace(mesh, index)
	triangles, err := l.doc.Triangles(mesh, index)
	if err != nil {
		return geometry.Primitive{}, err
	}
	v, err := l.readVertices(l.doc.Meshes[mesh].Primitives[index].Attributes, m)
	if err != nil {
		return geometry.Primitive{}, fmt.Errorf("%s: %w", place, err)
	}

	v.triangles = slices.DeleteFunc(triangles, v.degenerate)
	if len(v.triangles) < len(triangles) {
		l.warnings.add(place, "triangles that have no area or are not finite are left out")
	}
	for set, texCoord := range m.texCoords {
		if v.uvs[set] == nil && m.Features.Has(feature.Textures) {
			l.warnings.add(place, fmt.Sprintf("a texture needs TEXCOORD_%d, which is missing and taken as zero", texCoord))
		}
	}
	if m.needsTangents && v.tangents == nil && v.uvs[m.tangentMap.UVSet] != nil {
		v.makeTangents(&m.tangentMap)
	}

	return geometry.Primitive{
		Triangles: res.NewBuf(l.pool, v.triangles),
		Positions: res.NewBuf(l.pool, v.positions),
		Normals:   res.NewBuf(l.pool, v.normals),
		Tangents:  res.NewBuf(l.pool, v.tangents),
		UVs:       [2]res.Buf[vec.Vec2]{res.NewBuf(l.pool, v.uvs[0]), res.NewBuf(l.pool, v.uvs[1])},
		Colors:    res.NewBuf(l.pool, v.colors),
		Material:  m.tag,
		Traits:    m.traits,
	}, nil
}

func (l *loader) readVertices(attributes map[string]int, m *loadedMaterial) (*vertices, error) {
	v := &vertices{}
	errs := []error{
		readAttribute(&l.arrays, attributes, "POSITION", l.doc.Vec3s, &v.positions),
		readAttribute(&l.arrays, attributes, "NORMAL", l.doc.Vec3s, &v.normals),
		readAttribute(&l.arrays, attributes, "COLOR_0", l.readColors, &v.colors),
	}
	if m.needsTangents && v.normals != nil { // glTF ignores the tangents of a flat primitive
		errs = append(errs, readAttribute(&l.arrays, attributes, "TANGENT", l.doc.Vec4s, &v.tangents))
	}
	for set, texCoord := range m.texCoords {
		errs = append(errs, readAttribute(&l.arrays, attributes, fmt.Sprintf("TEXCOORD_%d", texCoord), l.doc.Vec2s, &v.uvs[set]))
	}
	return v, cmp.Or(errs...)
}

// readColors reads vertex colours, within the range of a reflectance.
func (l *loader) readColors(accessor int) ([]vec.Vec4, error) {
	colors, err := l.doc.Vec4s(accessor)
	unit := func(x float32) float32 {
		if x > 0 {
			return min(x, 1)
		}
		return 0
	}
	for i, c := range colors {
		colors[i] = vec.V4(unit(c.X), unit(c.Y), unit(c.Z), unit(c.W))
	}
	return colors, err
}

// degenerate reports whether float32 can give the triangle no normal.
func (v *vertices) degenerate(t [3]uint32) bool {
	a := v.positions[t[0]]
	ab, ac := xform.Widen(v.positions[t[1]].Sub(a)), xform.Widen(v.positions[t[2]].Sub(a))
	n, extent2 := ab.Cross(ac), ab.Dot(ab)+ac.Dot(ac)
	sound := n.Dot(n) > 1e-14*extent2*extent2 && extent2 > 1/(largest*largest) && extent2 < largest*largest
	return !sound || a.Dot(a) > largest*largest
}

// makeTangents generates MikkTSpace tangents for a texture's coordinates, splitting vertices as needed.
func (v *vertices) makeTangents(m *material.Map) {
	if v.normals == nil {
		v.flatten()
	}
	uvs := make([]vec.Vec2, len(v.positions))
	for i, uv := range v.uvs[m.UVSet] {
		uvs[i] = m.Transform(uv)
	}
	made := tangent.Generate(v.positions, v.normals, uvs, v.triangles)
	if made.Source != nil {
		v.reorder(made.Source)
	}
	v.triangles, v.tangents = made.Triangles, made.Tangents
}

// flatten gives every triangle its own vertices, with its own normal.
func (v *vertices) flatten() {
	source := make([]uint32, 0, 3*len(v.triangles))
	normals := make([]vec.Vec3, 0, cap(source))
	for i, t := range v.triangles {
		a := v.positions[t[0]]
		n := xform.Widen(v.positions[t[1]].Sub(a)).Cross(xform.Widen(v.positions[t[2]].Sub(a))).Normalize().Narrow()
		first := uint32(len(source))
		source, normals, v.triangles[i] = append(source, t[:]...), append(normals, n, n, n), [3]uint32{first, first + 1, first + 2}
	}
	v.reorder(source)
	v.normals = normals
}

// reorder makes vertex i a copy of the vertex that was source[i].
func (v *vertices) reorder(source []uint32) {
	v.positions, v.normals, v.colors = gather(v.positions, source), gather(v.normals, source), gather(v.colors, source)
	v.uvs = [2][]vec.Vec2{gather(v.uvs[0], source), gather(v.uvs[1], source)}
}

func gather[T any](items []T, source []uint32) []T {
	if items == nil {
		return nil
	}
	gathered := make([]T, len(source))
	for i, from := range source {
		gathered[i] = items[from]
	}
	return gathered
}
