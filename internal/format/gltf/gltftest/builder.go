// Package gltftest builds small glTF scenes, for tests and for the project's sample scenes.
//
// It writes plain JSON objects and shares no code with the reader, so it can describe any extension
// and any mistake. Methods that add something return its index, and take further fields that are
// merged over their own:
//
//	b := gltftest.New()
//	b.Place(gltftest.Quad(), b.Material(gltftest.Matte(0.5, 0.5, 0.5)), gltftest.Scale(2, 2, 2))
//	b.Light("point", 10, nil, gltftest.Translate(0, 0, 1))
//	b.Perspective(40, gltftest.LookAt(vec.V3(0, 0, 5), vec.Vec3{}))
//	err := b.Save("quad.glb")
package gltftest

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// Object is a JSON object.
type Object map[string]any

// With returns a copy of o with the fields of the others set. Nested Objects are merged likewise,
// and a nil value removes its key.
func (o Object) With(others ...Object) Object {
	merged := Object{}
	for _, fields := range append([]Object{o}, others...) {
		for key, value := range fields {
			switch value := value.(type) {
			case nil:
				delete(merged, key)
			case Object:
				old, _ := merged[key].(Object)
				merged[key] = old.With(value)
			default:
				merged[key] = value
			}
		}
	}
	return merged
}

// Extension returns the fields that give an object one extension.
func Extension(name string, fields Object) Object {
	return Object{"extensions": Object{name: fields}}
}

// Builder collects a document with one scene and one buffer.
type Builder struct {
	// Root is merged over the document when it is saved: extensionsRequired, for example.
	Root Object

	arrays map[string][]Object
	lights []Object
	roots  []int
	buffer []byte
	err    error // the first failure, which Save reports
}

// New returns an empty scene.
func New() *Builder { return &Builder{Root: Object{}, arrays: map[string][]Object{}} }

// Add appends an object to a top-level array, such as "animations".
func (b *Builder) Add(array string, fields ...Object) int {
	b.arrays[array] = append(b.arrays[array], Object{}.With(fields...))
	return len(b.arrays[array]) - 1
}

// At returns an object that was added earlier, for the caller to change.
func (b *Builder) At(array string, index int) Object { return b.arrays[array][index] }

func (b *Builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// View adds a buffer view that holds data, a slice of fixed-size values.
func (b *Builder) View(data any, fields ...Object) int {
	b.buffer = pad(b.buffer, 0)
	start := len(b.buffer)
	if grown, err := binary.Append(b.buffer, binary.LittleEndian, data); err != nil {
		b.fail(err)
	} else {
		b.buffer = grown
	}
	view := Object{"buffer": 0, "byteOffset": start, "byteLength": len(b.buffer) - start}
	return b.Add("bufferViews", view.With(fields...))
}

// pad extends data to a multiple of four bytes.
func pad(data []byte, filler byte) []byte {
	return append(data, slices.Repeat([]byte{filler}, -len(data)&3)...)
}

// Accessor adds an accessor and its view. The elements of data are float32, vec.Vec2, vec.Vec3,
// vec.Vec4, [16]float32, uint8, uint16 or uint32.
func (b *Builder) Accessor(data any, fields ...Object) int {
	const unsignedByte, unsignedShort, unsignedInt, float = 5121, 5123, 5125, 5126
	accessor := Object{"type": "SCALAR", "componentType": float}
	switch data := data.(type) {
	case []uint8:
		accessor["componentType"] = unsignedByte
	case []uint16:
		accessor["componentType"] = unsignedShort
	case []uint32:
		accessor["componentType"] = unsignedInt
	case []float32:
	case []vec.Vec2:
		accessor["type"] = "VEC2"
	case []vec.Vec3:
		accessor = accessor.With(Object{"type": "VEC3"}, bounds(data))
	case []vec.Vec4:
		accessor["type"] = "VEC4"
	case [][16]float32:
		accessor["type"] = "MAT4"
	default:
		b.fail(fmt.Errorf("no accessor holds a %T", data))
		return b.Add("accessors")
	}
	accessor["count"] = reflect.ValueOf(data).Len()
	accessor["bufferView"] = b.View(data)
	return b.Add("accessors", accessor.With(fields...))
}

// bounds returns the min and max that glTF demands of positions, unless JSON cannot express them.
func bounds(points []vec.Vec3) Object {
	if len(points) == 0 {
		return nil
	}
	lo, hi := points[0], points[0]
	for _, p := range points {
		lo, hi = lo.Min(p), hi.Max(p)
	}
	if !lo.IsFinite() || !hi.IsFinite() {
		return nil
	}
	return Object{"min": []float32{lo.X, lo.Y, lo.Z}, "max": []float32{hi.X, hi.Y, hi.Z}}
}
