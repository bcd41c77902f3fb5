package scene

import (
	"cmp"
	"fmt"
	"reflect"
	"unsafe"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// primitiveKey is a primitive with what its material and its node need of it.
type primitiveKey struct {
	mesh, primitive int
	needs           mesh.Needs
	deformed        bool
}

func (k primitiveKey) place() string {
	return fmt.Sprintf("meshes[%d].primitives[%d]", k.mesh, k.primitive)
}

// primitive decodes the attributes that are needed, repairs them, generates those that are missing, and
// packs them for the kernel.
func (a *asset) primitive(key primitiveKey) (*packedPrimitive, error) {
	return a.primitives.get(key, func() (_ *packedPrimitive, err error) {
		arrays, source := &mesh.Arrays{}, &a.doc.Meshes[key.mesh].Primitives[key.primitive]
		read := pointsOrSegments
		if source.Mode.IsTriangles() {
			read = (*gltf.Document).Triangles
		} else {
			key.needs.Normals, key.needs.Tangents = false, false
		}
		if arrays.Triangles, err = read(a.doc, key.mesh, key.primitive); err != nil {
			return nil, err
		}
		if err := a.readVertices(arrays, source.Attributes, &key.needs); err != nil {
			return nil, fmt.Errorf("%s: %w", key.place(), err)
		}
		// A triangle that has no area at rest may get some in a pose.
		arrays.DropDegenerate(source.Mode.IsTriangles() && !key.deformed)
		arrays.Complete(&key.needs)
		p := a.pack(arrays, &key.needs)
		if key.deformed {
			p.unpacked = arrays
		}
		return p, nil
	})
}

func (a *asset) readVertices(arrays *mesh.Arrays, attributes map[string]int, needs *mesh.Needs) error {
	errs := []error{
		readAttribute(a, attributes, "POSITION", a.doc.Vec3s, &arrays.Positions),
		readAttribute(a, attributes, "COLOR_0", a.readColors, &arrays.Colors),
	}
	if needs.Normals {
		errs = append(errs, readAttribute(a, attributes, "NORMAL", a.doc.Vec3s, &arrays.Normals))
	}
	if needs.Tangents && arrays.Normals != nil { // glTF ignores the tangents of a flat primitive
		errs = append(errs, readAttribute(a, attributes, "TANGENT", a.doc.Vec4s, &arrays.Tangents))
	}
	names := needs.UVAttributes()
	arrays.UVs = make([][]vec.Vec2, len(names))
	for set, name := range names {
		errs = append(errs, readAttribute(a, attributes, name, a.doc.Vec2s, &arrays.UVs[set]))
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
