package gltf

import (
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
)

// Mesh is a set of primitives that are placed together.
type Mesh struct {
	Name       string
	Primitives []Primitive
	Weights    []float32 // of the morph targets

	Extensions struct {
		Restart *struct{ PrimitiveGroups []PrimitiveGroup } `key:"EXT_mesh_primitive_restart"`
	}
}

// Primitive is geometry with one material.
type Primitive struct {
	// Attributes maps names such as POSITION to accessors, which have equal counts and the types that
	// glTF gives those names. Any may be missing; a primitive without positions is not drawn.
	Attributes map[string]int   `required:"true" ref:"accessors"`
	Indices    *int             `ref:"accessors"`
	Material   *int             `ref:"materials"`
	Mode       Mode             `default:"4"`
	Targets    []map[string]int `ref:"accessors"` // morph targets; their types and counts are not checked

	Extensions PrimitiveExtensions
}

// PrimitiveExtensions holds the extensions of a primitive.
type PrimitiveExtensions struct {
	Variants struct{ Mappings []VariantMapping } `key:"KHR_materials_variants"`
	Draco    *Draco                              `key:"KHR_draco_mesh_compression"`
}

type primitivePlace struct{ mesh, primitive int }

func (p primitivePlace) String() string {
	return fmt.Sprintf("meshes[%d].primitives[%d]", p.mesh, p.primitive)
}

// primitives yields those of all meshes.
func (d *Document) primitives() iter.Seq2[primitivePlace, *Primitive] {
	return func(yield func(primitivePlace, *Primitive) bool) {
		for i, mesh := range d.Meshes {
			for j := range mesh.Primitives {
				if !yield(primitivePlace{i, j}, &mesh.Primitives[j]) {
					return
				}
			}
		}
	}
}

// Mode is the way a primitive's vertices are joined.
type Mode int

// The modes, by OpenGL's numbers.
const (
	Points Mode = iota
	Lines
	LineLoop
	LineStrip
	Triangles
	TriangleStrip
	TriangleFan
)

func (m Mode) check() error {
	return oneOf(m, Points, Lines, LineLoop, LineStrip, Triangles, TriangleStrip, TriangleFan)
}

// IsTriangles reports whether the mode makes a surface rather than points or lines.
func (m Mode) IsTriangles() bool { return m >= Triangles }

// VertexCount returns the length of a primitive's attributes, or 0 if it has no positions. Like
// [Document.TriangleCount] it decodes nothing, so a [Draco] stream may yet overrule it.
func (d *Document) VertexCount(p *Primitive) int {
	if positions, ok := p.Attributes["POSITION"]; ok {
		return d.Accessors[positions].Count
	}
	return 0
}

// TriangleCount returns how many triangles [Document.Triangles] gives for a primitive, without reading them.
// It gives fewer if the indices restart.
func (d *Document) TriangleCount(p *Primitive) int {
	switch n := d.indexCount(p); p.Mode {
	case Triangles:
		return n / 3
	case TriangleStrip, TriangleFan:
		return max(n-2, 0)
	default:
		return 0
	}
}

// ElementCount returns at most how many triangles, line segments or points a primitive has, without reading them.
func (d *Document) ElementCount(p *Primitive) int {
	switch {
	case p.Mode.IsTriangles():
		return d.TriangleCount(p)
	case p.Mode == Lines:
		return d.indexCount(p) / 2
	default:
		return d.indexCount(p)
	}
}

// indexCount returns how many vertices a primitive draws.
func (d *Document) indexCount(p *Primitive) int {
	vertices := d.VertexCount(p)
	if p.Indices == nil || vertices == 0 {
		return vertices
	}
	return d.Accessors[*p.Indices].Count
}

// Indices returns the vertices that a primitive of any mode draws, in order: its indices, each checked
// against the vertex count, or else 0, 1, 2 and so on. They may restart; see [Strips].
func (d *Document) Indices(mesh, primitive int) ([]uint32, error) {
	indices, err := d.indices(&d.Meshes[mesh].Primitives[primitive])
	if err != nil {
		return nil, fmt.Errorf("%s: %w", primitivePlace{mesh, primitive}, err)
	}
	return indices, nil
}

func (d *Document) indices(p *Primitive) ([]uint32, error) {
	vertices, err := d.decodedVertexCount(p)
	if err != nil {
		return nil, err
	}
	if p.Indices == nil || vertices == 0 {
		indices := make([]uint32, vertices)
		for i := range indices {
			indices[i] = uint32(i)
		}
		return indices, nil
	}

	if _, err := d.length(*p.Indices); err != nil {
		return nil, err
	}
	a := &d.Accessors[*p.Indices]
	indices, err := read(d, a, 1, a.ComponentType.convertIndices)
	if err != nil {
		return nil, err
	}
	if d.Uses(restartExtension) && p.Mode.isStrip() {
		markRestarts(indices, a.ComponentType)
		for strip := range Strips(indices) {
			if err := checkIndices(strip, vertices); err != nil {
				return nil, err
			}
		}
		return indices, nil
	}
	if err := checkIndices(indices, vertices); err != nil {
		return nil, err
	}
	return indices, nil
}

func checkIndices(indices []uint32, vertices int) error {
	if index, found := firstPast(indices, vertices); found {
		return fmt.Errorf("index %d is past %d vertices", index, vertices)
	}
	return nil
}

// Triangles returns the triangles of a list, a strip or a fan, all wound the same way and with every
// index in range. Degenerate ones are kept. Points and lines have none.
func (d *Document) Triangles(mesh, primitive int) ([][3]uint32, error) {
	p := &d.Meshes[mesh].Primitives[primitive]
	if !p.Mode.IsTriangles() {
		return nil, nil
	}
	v, err := d.Indices(mesh, primitive)
	if err != nil {
		return nil, err
	}
	if p.Mode == Triangles {
		return regroup[[3]uint32](v), nil
	}

	triangles := make([][3]uint32, 0, max(len(v)-2, 0))
	for s := range Strips(v) {
		for i := range len(s) - 2 {
			if p.Mode == TriangleStrip {
				triangles = append(triangles, [3]uint32{s[i], s[i+1+i%2], s[i+2-i%2]})
			} else {
				triangles = append(triangles, [3]uint32{s[i+1], s[i+2], s[0]})
			}
		}
	}
	return triangles, nil
}

func (d *Document) checkPrimitive(at primitivePlace, p *Primitive) error {
	_, drawn := p.Attributes["POSITION"]
	vertices := d.VertexCount(p)
	for _, name := range slices.Sorted(maps.Keys(p.Attributes)) {
		a := &d.Accessors[p.Attributes[name]]
		if err := checkAttribute(name, a); err != nil {
			return fmt.Errorf("attribute %q: %w", name, err)
		}
		if drawn && a.draco == nil && a.Count != vertices {
			return fmt.Errorf("attribute %q has %d elements, but POSITION has %d", name, a.Count, vertices)
		}
	}

	if p.Indices != nil {
		if err := d.Accessors[*p.Indices].checkHoldsIndices(); err != nil {
			return fmt.Errorf("indices: %w", err)
		}
	}
	if p.Mode == Triangles && d.indexCount(p)%3 != 0 {
		const what = "the vertices do not make whole triangles; dropping those left over"
		d.shared.repairs.count(what, func() (string, string) { return at.String(), what })
	}
	return nil
}

func (a *Accessor) checkHoldsIndices() error {
	if a.Type != Scalar {
		return fmt.Errorf("type is %s, want %s", a.Type, Scalar)
	}
	return a.ComponentType.checkIndex()
}

// checkAttribute checks that an accessor suits the attribute's name. Any component type will do, as
// in KHR_mesh_quantization.
func checkAttribute(name string, a *Accessor) error {
	want := a.Type
	switch kind, _, _ := strings.Cut(name, "_"); {
	case name == "POSITION", name == "NORMAL":
		want = Vec3
	case name == "TANGENT", kind == "JOINTS", kind == "WEIGHTS":
		want = Vec4
	case kind == "TEXCOORD":
		want = Vec2
	case kind == "COLOR" && a.Type != Vec3:
		want = Vec4
	}
	if a.Type != want {
		return fmt.Errorf("type is %s, want %s", a.Type, want)
	}
	return nil
}
