package gltf

import (
	"errors"
	"fmt"
	"io"
	"reflect"
)

// A survey is a first pass over the JSON that allocates next to nothing. It checks the syntax, and
// that the decoder will stay within the limits. A value of the wrong type is left for the decoder.
type survey struct {
	scanner
	schemas schemas
	place   place
	counts  map[*field]*int // the items in all arrays or maps of each kind
	size    int64           // roughly the bytes that the decoder will allocate, but for strings

	asset   int64         // the offset of the root's asset, or none
	lengths map[int64]int // of long arrays by their offsets, so that the decoder need not grow them
}

const (
	longArray    = 256
	mapSize      = 48  // without entries
	mapGroupSize = 256 // for each eight entries or part of them
)

func surveyDocument(text *io.SectionReader, known schemas) (*survey, error) {
	s := &survey{scanner: newScanner(text), schemas: known, counts: map[*field]*int{}, asset: none, lengths: map[int64]int{}}
	if s.peek() != '{' {
		return nil, errors.New("not a glTF file: it starts with neither a JSON object nor a GLB header")
	}
	s.members(reflect.TypeFor[Document]())
	s.finish()
	return s, s.err
}

// value measures the next value, which is the field f or a part of it.
func (s *survey) value(t reflect.Type, f *field) {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
		s.size += int64(t.Size())
	}
	switch kind, first := t.Kind(), s.peek(); {
	case kind == reflect.Struct && first == '{':
		s.members(t)
	case kind == reflect.Map && first == '{':
		s.dictionary(f)
	case kind == reflect.Slice && first == '[':
		s.list(t.Elem(), f)
	default:
		s.skip()
	}
}

func (s *survey) members(t reflect.Type) {
	schema := s.schemas.of(t)
	for more := s.enter('}'); more; more = s.next('}') {
		i := schema.find(s.key())
		if i == none {
			s.skip()
			continue
		}
		f := &schema.fields[i]
		if len(s.place) == 0 && f.key == "asset" {
			s.asset = s.offset()
		}
		s.place = append(s.place, step{key: f.key})
		s.value(f.goType, f)
		s.place = s.place[:len(s.place)-1]
	}
}

// dictionary measures a map of indices.
func (s *survey) dictionary(f *field) {
	s.size += mapSize
	n, count := 0, s.countOf(f)
	for more := s.enter('}'); more; more = s.next('}') {
		s.key()
		s.skip()
		if n++; n%8 == 1 {
			s.size += mapGroupSize
		}
		s.tally(count, maxNumbers)
	}
}

func (s *survey) list(element reflect.Type, f *field) {
	start, n, count, limit := s.offset(), 0, s.countOf(f), listLimit(element, f)
	for more := s.enter(']'); more; more = s.next(']') {
		s.place = append(s.place, step{index: n})
		s.value(element, f)
		s.place = s.place[:len(s.place)-1]
		n++
		s.size += int64(element.Size())
		s.tally(count, limit)
	}
	if n >= longArray {
		s.lengths[start] = n
	}
}

// listLimit returns how many elements all the arrays of a field may have between them.
func listLimit(element reflect.Type, f *field) int {
	switch f.key {
	case "materials", "textures", "images", "samplers", "buffers":
		return maxMaterials
	}
	if kind := element.Kind(); kind == reflect.Int || kind == reflect.Float32 {
		return maxNumbers
	}
	return maxObjects
}

func (s *survey) countOf(f *field) *int {
	if s.counts[f] == nil {
		s.counts[f] = new(int)
	}
	return s.counts[f]
}

// tally counts an item of the array or map at the current place, and stops at any limit.
func (s *survey) tally(count *int, limit int) {
	if *count++; *count > limit {
		s.stop(fmt.Errorf("%s: the file has more of these than the limit of %d", s.place, limit))
	} else if err := checkGrowth("the objects up to here", s.size, s.text.Size(), maxGrowth); err != nil {
		s.stop(fmt.Errorf("%s: %w", s.place, err))
	}
}
