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

// ErrNoProperty means that a pointer leads to nothing that is read and can be animated.
var ErrNoProperty = errors.New("no such property")

// Editor changes the numbers of a copy of a document. It copies only what it changes, so the original
// stays as it was and shares the rest.
type Editor struct {
	Document *Document

	schemas schemas
	owned   map[unsafe.Pointer]bool
}

// Edit returns an editor of a copy of d.
func (d *Document) Edit() *Editor {
	return &Editor{new(*d), schemas{}, map[unsafe.Pointer]bool{}}
}

// Set stores finite values at a JSON pointer, such as /nodes/0/scale, within the property's range.
// Integers cannot be set, so the document's indices stay valid.
func (e *Editor) Set(pointer string, values []float32) error {
	rest, absolute := strings.CutPrefix(pointer, "/")
	if !absolute {
		return ErrNoProperty
	}
	return e.descend(reflect.ValueOf(e.Document).Elem(), nil, strings.Split(rest, "/"), values)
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
		if i < 0 {
			return ErrNoProperty
		}
		if err := e.descend(v.Field(fields[i].index), &fields[i], path[1:], values); err != nil {
			return err
		}
		if c, ok := v.Addr().Interface().(checker); ok {
			return c.check()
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
