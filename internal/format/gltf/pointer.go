package gltf

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unsafe"
)

var (
	// ErrNoProperty means that a pointer leads to nothing that can be animated.
	ErrNoProperty = errors.New("no such property")
	// ErrNotRead means that a pointer leads into a part of the file that is not read, such as extras.
	ErrNotRead = errors.New("the property is not read")
)

// Editor changes the numbers of a copy of a document. It copies only what it changes, so the original
// stays as it was and shares the rest.
type Editor struct {
	Document *Document

	schemas schemas
	owned   map[unsafe.Pointer]bool
	changed []changedObject
}

// changedObject is an object with rules of its own, and the pointer by which it was changed.
type changedObject struct {
	checker
	pointer string
}

// Edit returns an editor of a copy of d.
func (d *Document) Edit() *Editor {
	return &Editor{Document: new(*d), schemas: schemas{}, owned: map[unsafe.Pointer]bool{}}
}

// Set stores finite values at a JSON pointer, such as /nodes/0/scale, within the property's range.
// Integers cannot be set, so the document's indices stay valid. Call [Editor.Check] after the last.
func (e *Editor) Set(pointer string, values []float32) error {
	rest, absolute := strings.CutPrefix(pointer, "/")
	if !absolute {
		return ErrNoProperty
	}
	path, before := strings.Split(rest, "/"), len(e.changed)
	if len(path) == 4 && path[2] == "weights" {
		e.completeWeights(e.nodeOf(path))
	}
	err := e.descend(reflect.ValueOf(e.Document).Elem(), &field{}, path, values)
	for i := before; i < len(e.changed); i++ {
		e.changed[i].pointer = pointer
	}
	if err == nil && len(path) == 3 && path[2] == "translation" {
		if node := e.nodeOf(path); node != nil && node.Matrix != nil { // glTF's object model defines this one too
			node.Matrix = new(*node.Matrix)
			copy(node.Matrix[12:], node.Translation[:])
		}
	}
	return err
}

// Check checks the rules that tie the changed properties to others, as a spot's two angles are tied. They
// need hold only once all the changes have been made.
func (e *Editor) Check() error {
	for _, object := range e.changed {
		if err := object.check(); err != nil {
			return fmt.Errorf("%.200q: %w", object.pointer, err)
		}
	}
	return nil
}

// nodeOf returns the node that a path of two steps or more leads into, ready to be changed, or nil.
func (e *Editor) nodeOf(path []string) *Node {
	i, err := strconv.Atoi(path[1])
	if path[0] != "nodes" || err != nil || i < 0 || i >= len(e.Document.Nodes) {
		return nil
	}
	e.own(reflect.ValueOf(&e.Document.Nodes).Elem())
	return &e.Document.Nodes[i]
}

// completeWeights gives a node a weight for each of its morph targets: its own, its mesh's or else zero.
func (e *Editor) completeWeights(node *Node) {
	if node == nil || node.Mesh == nil {
		return
	}
	mesh, targets := &e.Document.Meshes[*node.Mesh], 0
	for i := range mesh.Primitives {
		targets = max(targets, len(mesh.Primitives[i].Targets))
	}
	if len(node.Weights) >= targets {
		return
	}
	weights := make([]float32, targets)
	if node.Weights == nil {
		copy(weights, mesh.Weights)
	}
	copy(weights, node.Weights)
	node.Weights = weights
}

func (e *Editor) descend(v reflect.Value, f *field, path []string, values []float32) error {
	if v.Kind() == reflect.Pointer {
		if v.IsNil() {
			return ErrNoProperty
		}
		e.own(v)
		v = v.Elem()
	}
	if len(path) == 0 {
		return assign(v, f, values)
	}
	switch v.Kind() {
	case reflect.Struct:
		fields := e.schemas.of(v.Type()).fields
		i := slices.IndexFunc(fields, func(f field) bool { return f.key == path[0] })
		if i < 0 && (f.key == "extensions" || f.key == "occlusionTexture" || path[0] == "extras" || path[0] == "extensions") {
			return ErrNotRead
		}
		if i < 0 {
			return ErrNoProperty
		}
		if err := e.descend(v.Field(fields[i].index), &fields[i], path[1:], values); err != nil {
			return err
		}
		if c, ok := v.Addr().Interface().(checker); ok {
			e.changed = append(e.changed, changedObject{checker: c})
		}
		return nil
	case reflect.Slice:
		i, err := strconv.Atoi(path[0])
		if err != nil || i < 0 || i >= v.Len() {
			return ErrNoProperty
		}
		e.own(v)
		return e.descend(v.Index(i), f, path[1:], values)
	default:
		return ErrNoProperty
	}
}

// own makes a pointer or a slice refer to a copy, if it does not yet.
func (e *Editor) own(v reflect.Value) {
	if e.owned[v.UnsafePointer()] {
		return
	}
	if v.Kind() == reflect.Slice {
		v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
	} else {
		copied := reflect.New(v.Type().Elem())
		copied.Elem().Set(v.Elem())
		v.Set(copied)
	}
	e.owned[v.UnsafePointer()] = true
}

func assign(v reflect.Value, f *field, values []float32) error {
	count := 1
	if list := v.Kind() == reflect.Array || v.Kind() == reflect.Slice; list && reflect.Zero(v.Type().Elem()).CanFloat() {
		if v.Kind() == reflect.Slice {
			v.Set(reflect.MakeSlice(v.Type(), len(values), len(values)))
		}
		count = v.Len()
	} else if !v.CanFloat() && v.Kind() != reflect.Bool {
		return ErrNoProperty
	}
	if len(values) != count {
		return fmt.Errorf("it takes %d numbers, not %d", count, len(values))
	}
	for i, value := range values {
		switch clamped := min(max(float64(value), f.lo), f.hi); {
		case v.Kind() == reflect.Bool:
			v.SetBool(value != 0)
		case v.CanFloat():
			v.SetFloat(clamped)
		default:
			v.Index(i).SetFloat(clamped)
		}
	}
	return nil
}
