package gltf

import (
	"cmp"
	"fmt"
)

// Accessor is a typed array within a buffer view.
type Accessor struct {
	Name          string
	Type          ElementType   `required:"true"`
	ComponentType ComponentType `required:"true"`
	Normalized    bool          // integers stand for [0, 1] or [-1, 1]
	Count         int           `required:"true"`
	BufferView    *int          `ref:"bufferViews"` // nil for all zeros
	ByteOffset    int
	Sparse        *Sparse

	draco *dracoSource // if set, it replaces BufferView and has the last word on Count
}

func (a *Accessor) check() error {
	if a.Count > maxElements {
		return fmt.Errorf("count %d is past the limit of %d elements", a.Count, maxElements)
	}
	if a.Sparse != nil && a.Sparse.Count > maxElements {
		return fmt.Errorf("sparse count %d is past the limit of %d elements", a.Sparse.Count, maxElements)
	}
	return nil
}

// Sparse replaces some of an accessor's elements.
type Sparse struct {
	Count   int           `required:"true"`
	Indices SparseIndices `required:"true"`
	Values  SparseValues  `required:"true"`
}

// SparseIndices locates the positions of the replaced elements.
type SparseIndices struct {
	BufferView    int `required:"true" ref:"bufferViews"`
	ByteOffset    int
	ComponentType ComponentType `required:"true"`
}

func (s *SparseIndices) check() error { return s.ComponentType.checkIndex() }

// SparseValues locates the replacements, which are tightly packed.
type SparseValues struct {
	BufferView int `required:"true" ref:"bufferViews"`
	ByteOffset int
}

// ElementType is the shape of an accessor's elements.
type ElementType string

// The element types.
const (
	Scalar ElementType = "SCALAR"
	Vec2   ElementType = "VEC2"
	Vec3   ElementType = "VEC3"
	Vec4   ElementType = "VEC4"
	Mat2   ElementType = "MAT2"
	Mat3   ElementType = "MAT3"
	Mat4   ElementType = "MAT4"
)

func (t ElementType) check() error { return oneOf(t, Scalar, Vec2, Vec3, Vec4, Mat2, Mat3, Mat4) }

func (t ElementType) shape() (rows, columns int) {
	switch t {
	case Vec2:
		return 2, 1
	case Vec3:
		return 3, 1
	case Vec4:
		return 4, 1
	case Mat2:
		return 2, 2
	case Mat3:
		return 3, 3
	case Mat4:
		return 4, 4
	default:
		return 1, 1
	}
}

// Components returns how many numbers an element has.
func (t ElementType) Components() int {
	rows, columns := t.shape()
	return rows * columns
}

// ComponentType is the way a number is stored.
type ComponentType int

// The component types, by OpenGL's numbers.
const (
	Int8    ComponentType = 5120
	Uint8   ComponentType = 5121
	Int16   ComponentType = 5122
	Uint16  ComponentType = 5123
	Uint32  ComponentType = 5125
	Float32 ComponentType = 5126
)

func (t ComponentType) check() error { return oneOf(t, Int8, Uint8, Int16, Uint16, Uint32, Float32) }

func (t ComponentType) checkIndex() error {
	if t != Uint8 && t != Uint16 && t != Uint32 {
		return fmt.Errorf("componentType %d is not an unsigned integer", t)
	}
	return nil
}

func (t ComponentType) size() int {
	switch t {
	case Int8, Uint8:
		return 1
	case Int16, Uint16:
		return 2
	default:
		return 4
	}
}

// columnSize returns the bytes in one column of an element. Those of a matrix are padded to a multiple of four.
func (a *Accessor) columnSize() int {
	rows, columns := a.Type.shape()
	size := rows * a.ComponentType.size()
	if columns > 1 {
		return (size + 3) &^ 3
	}
	return size
}

func (a *Accessor) elementSize() int {
	_, columns := a.Type.shape()
	return columns * a.columnSize()
}

// A run is count elements of size bytes, stride apart, that start at offset in a buffer view.
type run struct{ view, offset, count, size, stride int }

// denseRun locates the elements of an accessor that has a buffer view.
func (d *Document) denseRun(a *Accessor) run {
	size := a.elementSize()
	return run{*a.BufferView, a.ByteOffset, a.Count, size, cmp.Or(d.BufferViews[*a.BufferView].ByteStride, size)}
}

// sparseRuns locates the replacements of a sparse accessor.
func (a *Accessor) sparseRuns() (indices, values run) {
	s := a.Sparse
	indexSize, valueSize := s.Indices.ComponentType.size(), a.elementSize()
	return run{s.Indices.BufferView, s.Indices.ByteOffset, s.Count, indexSize, indexSize},
		run{s.Values.BufferView, s.Values.ByteOffset, s.Count, valueSize, valueSize}
}

func (d *Document) checkRun(r run) error {
	if r.stride < r.size {
		return fmt.Errorf("elements of %d bytes overlap at the byteStride %d of bufferViews[%d]", r.size, r.stride, r.view)
	}
	// Dividing, unlike multiplying count by stride, cannot overflow.
	length := d.BufferViews[r.view].ByteLength
	room := length - r.offset
	if room < 0 || r.count > 0 && (room < r.size || r.count-1 > (room-r.size)/r.stride) {
		return fmt.Errorf("%d elements at offset %d do not fit the %d bytes of bufferViews[%d]", r.count, r.offset, length, r.view)
	}
	return nil
}

func (d *Document) checkAccessor(a *Accessor) error {
	if a.BufferView != nil && a.draco == nil {
		if err := d.checkRun(d.denseRun(a)); err != nil {
			return err
		}
	}
	if a.Sparse == nil {
		return nil
	}
	indices, values := a.sparseRuns()
	if err := d.checkRun(indices); err != nil {
		return fmt.Errorf("sparse indices: %w", err)
	}
	if err := d.checkRun(values); err != nil {
		return fmt.Errorf("sparse values: %w", err)
	}
	return nil
}

// checkSparseIndices finds early what reading would, where that takes no decompression.
func (d *Document) checkSparseIndices(a *Accessor) error {
	if a.Sparse == nil || a.draco != nil || d.BufferViews[a.Sparse.Indices.BufferView].meshopt() != nil {
		return nil
	}
	_, err := d.sparseIndices(a, a.Count)
	return err
}
