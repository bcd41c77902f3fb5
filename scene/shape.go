package scene

import (
	"cmp"
	"fmt"
	"reflect"
	"unsafe"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/kernel/material"
)

// shapeKey is a primitive with what its material and its node need of it.
type shapeKey struct {
	mesh, primitive int
	needs           vertexNeeds
	deformed        bool
}

func (k shapeKey) place() string {
	return fmt.Sprintf("meshes[%d].primitives[%d]", k.mesh, k.primitive)
}

// vertexNeeds says which attributes a material reads.
type vertexNeeds struct {
	texCoords  [2]int  // the n of the TEXCOORD_n in each of the kernel's UV sets
	sets       int     // how many of those there are
	tiling     float32 // how many times a texture may magnify an error in those
	normals    bool
	tangents   bool
	tangentMap material.Map // whose coordinates made tangents follow; it has no texture
}

// shape is a primitive's arrays. They may be shared, so they are replaced rather than changed.
type shape struct {
	triangles [][3]uint32
	positions []vec.Vec3
	normals   []vec.Vec3
	tangents  []vec.Vec4
	uvs       [2][]vec.Vec2
	colors    []vec.Vec4

	source  []uint32 // each vertex's number in the file; nil if that is its own
	repairs []string
}

// shape decodes the attributes that are needed, repairs them, and makes those that are missing.
func (a *asset) shape(key shapeKey) (*packed, error) {
	return a.shapes.get(key, func() (_ *packed, err error) {
		s, source, read := &shape{}, &a.doc.Meshes[key.mesh].Primitives[key.primitive], elements
		if source.Mode.IsTriangles() {
			read = (*gltf.Document).Triangles
		} else {
			key.needs.normals, key.needs.tangents = false, false
		}
		if s.triangles, err = read(a.doc, key.mesh, key.primitive); err != nil {
			return nil, err
		}
		if err := a.readVertices(s, source.Attributes, &key.needs); err != nil {
			return nil, fmt.Errorf("%s: %w", key.place(), err)
		}
		// A triangle that has no area at rest may get some in a pose.
		s.dropDegenerate(source.Mode.IsTriangles() && !key.deformed)
		s.complete(&key.needs)
		p := a.pack(s, &key.needs)
		if key.deformed {
			p.raw = s
		}
		return p, nil
	})
}

func (a *asset) readVertices(s *shape, attributes map[string]int, needs *vertexNeeds) error {
	errs := []error{
		readAttribute(a, attributes, "POSITION", a.doc.Vec3s, &s.positions),
		readAttribute(a, attributes, "COLOR_0", a.readColors, &s.colors),
	}
	if needs.normals {
		errs = append(errs, readAttribute(a, attributes, "NORMAL", a.doc.Vec3s, &s.normals))
	}
	if needs.tangents && s.normals != nil { // glTF ignores the tangents of a flat primitive
		errs = append(errs, readAttribute(a, attributes, "TANGENT", a.doc.Vec4s, &s.tangents))
	}
	for set, n := range needs.texCoords[:needs.sets] {
		errs = append(errs, readAttribute(a, attributes, fmt.Sprintf("TEXCOORD_%d", n), a.doc.Vec2s, &s.uvs[set]))
	}
	return cmp.Or(errs...)
}

// arrayKey is an attribute, or the packed form of the array that starts at first.
type arrayKey struct {
	first    unsafe.Pointer
	name     string
	accessor int
	element  reflect.Type
}

// readAttribute sets *items to the named attribute, if there is one. Each is decoded once, however
// many primitives share its accessor.
func readAttribute[T any](a *asset, attributes map[string]int, name string, read func(accessor int) ([]T, error), items *[]T) error {
	accessor, ok := attributes[name]
	if !ok {
		return nil
	}
	array, err := a.arrays.get(arrayKey{name: name, accessor: accessor, element: reflect.TypeFor[T]()}, func() (any, error) { return read(accessor) })
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	*items = array.([]T)
	return nil
}

// readColors reads vertex colours, within the range of a reflectance.
func (a *asset) readColors(accessor int) ([]vec.Vec4, error) {
	colors, err := a.doc.Vec4s(accessor)
	for i, c := range colors {
		colors[i] = unitColor(c)
	}
	return colors, err
}

func unitColor(c vec.Vec4) vec.Vec4 {
	unit := func(x float32) float32 {
		if x > 0 {
			return min(x, 1)
		}
		return 0
	}
	return vec.V4(unit(c.X), unit(c.Y), unit(c.Z), unit(c.W))
}
