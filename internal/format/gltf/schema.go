package gltf

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
)

// A schema says how a struct is read from a JSON object. It comes from the tags of the exported fields:
//
//	key:"yfov"         the JSON key, if it is not the field's name with a small first letter; "-" for none
//	required:"true"    the key must be present
//	default:"[1,1,1]"  the value, as JSON, when the key is absent or null; "inf" is infinity
//	clamp:"0 1"        numbers are forced into this range, with a warning
//	nonzero:"true"     0 is the same as absent, with a warning
//	ref:"textures"     the integers are indices into this array of the document
//
// An absent struct has its own defaults, and an absent pointer is nil. Integers are never negative
// and floats are finite as float32, unless their default is infinity.
type schema struct {
	fields   []field
	defaults reflect.Value
}

// find returns the index of the field with a key, or none.
func (s *schema) find(key []byte) int {
	for i := range s.fields {
		if s.fields[i].key == string(key) {
			return i
		}
	}
	return none
}

type field struct {
	index     int
	key       string
	goType    reflect.Type
	nonzero   bool
	required  bool
	unbounded bool // huge numbers stand for infinity
	lo, hi    float64
	ref       string
}

// A checker has rules of its own. They are checked as soon as it has been read, and the error gets its place.
type checker interface{ check() error }

// oneOf checks the value of an enumeration.
func oneOf[T comparable](value T, allowed ...T) error {
	if slices.Contains(allowed, value) {
		return nil
	}
	return fmt.Errorf("%#v is not one of %v", value, allowed)
}

// schemas caches the schema of each struct type.
type schemas map[reflect.Type]*schema

// of returns the schema of a struct type. A malformed tag is a bug in this package, and panics.
func (all schemas) of(t reflect.Type) *schema {
	if s := all[t]; s != nil {
		return s
	}
	s := &schema{defaults: reflect.New(t).Elem()}
	for f := range t.Fields() {
		if !f.IsExported() || f.Tag.Get("key") == "-" {
			continue
		}
		parsed, err := all.parseField(f, s.defaults.FieldByIndex(f.Index))
		if err != nil {
			panic(fmt.Sprintf("gltf: tag of %s.%s: %v", t, f.Name, err))
		}
		s.fields = append(s.fields, parsed)
	}
	all[t] = s
	return s
}

// parseField reads the tags of f and stores its default in value.
func (all schemas) parseField(f reflect.StructField, value reflect.Value) (field, error) {
	parsed := field{
		index:     f.Index[0],
		key:       strings.ToLower(f.Name[:1]) + f.Name[1:],
		goType:    f.Type,
		nonzero:   f.Tag.Get("nonzero") == "true",
		required:  f.Tag.Get("required") == "true",
		unbounded: f.Tag.Get("default") == "inf",
		lo:        math.Inf(-1),
		hi:        math.Inf(1),
		ref:       f.Tag.Get("ref"),
	}
	if key, ok := f.Tag.Lookup("key"); ok {
		parsed.key = key
	}
	if bounds, ok := f.Tag.Lookup("clamp"); ok {
		if _, err := fmt.Sscan(bounds, &parsed.lo, &parsed.hi); err != nil {
			return field{}, err
		}
	}

	text, ok := f.Tag.Lookup("default")
	switch {
	case parsed.unbounded:
		value.SetFloat(math.Inf(1))
	case ok:
		return parsed, newDecoder(inMemory([]byte(text)), all).value(value, &parsed)
	case f.Type.Kind() == reflect.Struct:
		value.Set(all.of(f.Type).defaults)
	}
	return parsed, nil
}
