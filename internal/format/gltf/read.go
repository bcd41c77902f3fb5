package gltf

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// Floats returns the components of an accessor of any type in a new slice, element after element and
// matrices by columns. Integers are converted, and scaled if they are normalized. Floats come as
// they are stored, so they may be NaN or infinite.
func (d *Document) Floats(accessor int) ([]float32, error) {
	a := &d.Accessors[accessor]
	return d.floats(accessor, a.Type.Components(), a.Type)
}

// Vec2s is [Document.Floats] for a VEC2 accessor.
func (d *Document) Vec2s(accessor int) ([]vec.Vec2, error) {
	flat, err := d.floats(accessor, 2, Vec2)
	return regroup[vec.Vec2](flat), err
}

// Vec3s is [Document.Floats] for a VEC3 accessor.
func (d *Document) Vec3s(accessor int) ([]vec.Vec3, error) {
	flat, err := d.floats(accessor, 3, Vec3)
	return regroup[vec.Vec3](flat), err
}

// Vec4s is [Document.Floats] for a VEC4 accessor, or for a VEC3 of colours, which get alpha 1.
func (d *Document) Vec4s(accessor int) ([]vec.Vec4, error) {
	flat, err := d.floats(accessor, 4, Vec4, Vec3)
	out := regroup[vec.Vec4](flat)
	if d.Accessors[accessor].Type == Vec3 {
		for i := range out {
			out[i].W = 1
		}
	}
	return out, err
}

// floats reads an accessor of one of the given types, giving each element width floats.
func (d *Document) floats(accessor, width int, types ...ElementType) ([]float32, error) {
	a := &d.Accessors[accessor]
	if !slices.Contains(types, a.Type) {
		return nil, fmt.Errorf("accessors[%d]: type is %s, want %s", accessor, a.Type, types[0])
	}
	out, err := read(d, a, width, a.convertFloats)
	if err != nil {
		return nil, fmt.Errorf("accessors[%d]: %w", accessor, err)
	}
	return out, nil
}

// A converter fills dst, at width numbers to an element, from elements that are stride bytes apart in src.
type converter[T any] func(dst []T, width int, src []byte, stride int)

// read returns an accessor's elements with its sparse replacements made.
func read[T float32 | uint32](d *Document, a *Accessor, width int, convert converter[T]) ([]T, error) {
	if err := memory.Check("reading it", memory.Of[T](a.Count*width)); err != nil {
		return nil, err
	}
	out, err := readDense(d, a, width, convert)
	if err != nil || a.Sparse == nil {
		return out, err
	}

	indices, err := d.sparseIndices(a, len(out)/width)
	if err != nil {
		return nil, err
	}
	_, values := a.sparseRuns()
	src, err := d.runData(values)
	if err != nil {
		return nil, err
	}
	for i, at := range indices {
		convert(out[int(at)*width:][:width], width, src[i*values.stride:], values.stride)
	}
	return out, nil
}

// readDense returns an accessor's elements from wherever it has them.
func readDense[T float32 | uint32](d *Document, a *Accessor, width int, convert converter[T]) ([]T, error) {
	if a.draco != nil {
		return readDraco[T](a, width)
	}
	if a.BufferView == nil {
		return make([]T, a.Count*width), nil
	}
	dense := d.denseRun(a)
	src, err := d.runData(dense)
	if err != nil {
		return nil, err
	}
	out := make([]T, a.Count*width)
	convert(out, width, src, dense.stride)
	return out, nil
}

// runData returns the bytes from a run's first element on.
func (d *Document) runData(r run) ([]byte, error) {
	data, err := d.viewData(r.view)
	if err != nil {
		return nil, err
	}
	return data[r.offset:], nil
}

// sparseIndices returns the positions that a sparse accessor of count elements replaces.
func (d *Document) sparseIndices(a *Accessor, count int) ([]uint32, error) {
	r, _ := a.sparseRuns()
	src, err := d.runData(r)
	if err != nil {
		return nil, err
	}
	indices, err := memory.Make[uint32]("the sparse indices", r.count)
	if err != nil {
		return nil, err
	}
	a.Sparse.Indices.ComponentType.convertIndices(indices, 1, src, r.stride)
	if index, found := firstPast(indices, count); found {
		return nil, fmt.Errorf("sparse index %d is past %d elements", index, count)
	}
	return indices, nil
}

// firstPast returns the first index that is not below count.
func firstPast(indices []uint32, count int) (index uint32, found bool) {
	for _, index := range indices {
		if uint64(index) >= uint64(count) {
			return index, true
		}
	}
	return 0, false
}

// convertFloats is the converter for an accessor's elements.
func (a *Accessor) convertFloats(dst []float32, width int, src []byte, stride int) {
	rows, columns := a.Type.shape()
	if a.ComponentType == Float32 && width == rows*columns && stride == 4*width && littleEndian() {
		copy(regroup[byte](dst), src)
		return
	}
	columnSize := a.columnSize()
	for i := range len(dst) / width {
		for c := range columns {
			a.ComponentType.convertColumn(dst[i*width+c*rows:][:rows], src[i*stride+c*columnSize:])
		}
	}
	a.normalize(dst)
}

// normalize scales integers to the range that they stand for, if the accessor says so.
func (a *Accessor) normalize(dst []float32) {
	if a.Normalized && a.ComponentType != Float32 {
		greatest := a.ComponentType.greatest()
		for i, x := range dst {
			dst[i] = max(x/greatest, -1)
		}
	}
}

// convertColumn fills dst from tightly packed components.
func (t ComponentType) convertColumn(dst []float32, src []byte) {
	for i := range dst {
		switch t {
		case Int8:
			dst[i] = float32(int8(src[i]))
		case Uint8:
			dst[i] = float32(src[i])
		case Int16:
			dst[i] = float32(int16(le.Uint16(src[2*i:])))
		case Uint16:
			dst[i] = float32(le.Uint16(src[2*i:]))
		case Uint32:
			dst[i] = float32(le.Uint32(src[4*i:]))
		case Float32:
			dst[i] = math.Float32frombits(le.Uint32(src[4*i:]))
		}
	}
}

// greatest returns the integer that stands for 1 when normalized.
func (t ComponentType) greatest() float32 {
	bits := 8 * t.size()
	if t == Int8 || t == Int16 {
		bits--
	}
	return float32(uint64(1)<<bits - 1)
}

// convertIndices is the converter for unsigned scalars.
func (t ComponentType) convertIndices(dst []uint32, _ int, src []byte, stride int) {
	if t == Uint32 && stride == 4 && littleEndian() {
		copy(regroup[byte](dst), src)
		return
	}
	for i := range dst {
		switch t {
		case Uint8:
			dst[i] = uint32(src[i*stride])
		case Uint16:
			dst[i] = uint32(le.Uint16(src[i*stride:]))
		default:
			dst[i] = le.Uint32(src[i*stride:])
		}
	}
}

// littleEndian reports whether this machine stores numbers as glTF does.
func littleEndian() bool { return binary.NativeEndian.Uint16([]byte{1, 0}) == 1 }

// regroup views the memory of s as elements of another type, which must hold no pointers and need no
// stricter alignment.
func regroup[To any, From float32 | uint32](s []From) []To {
	var to To
	n := len(s) * 4 / int(unsafe.Sizeof(to))
	if n == 0 {
		return nil
	}
	return unsafe.Slice((*To)(unsafe.Pointer(&s[0])), n)
}
