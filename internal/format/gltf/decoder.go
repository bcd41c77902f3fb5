package gltf

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"reflect"
	"strconv"
	"strings"
	"unicode/utf8"
)

// decoder fills structs from JSON by their schemas. It exists because json.Unmarshal has no defaults,
// pads a short array with zeros, refuses 2.0 as an integer (glTF allows it), and leaves array indices
// out of its errors.
type decoder struct {
	scanner
	schemas schemas
	lengths map[int64]int // see survey
	place   place

	references map[string]*reference // the greatest index into each array
	repairs    *repairs
	notes      *repairs
}

type reference struct {
	index int
	place place
}

// A place is the way from the root to a value, such as meshes[2].primitives[0].
type place []step

// A step is a key or, if that is empty, an index.
type step struct {
	key   string
	index int
}

func (p place) String() string {
	var b strings.Builder
	for _, s := range p {
		if s.key == "" {
			fmt.Fprintf(&b, "[%d]", s.index)
		} else {
			quoted := fmt.Sprintf("%.100q", s.key) // keeps an error on one line
			b.WriteString("." + quoted[1:len(quoted)-1])
		}
	}
	return strings.TrimPrefix(b.String(), ".")
}

func newDecoder(text *io.SectionReader, known schemas) *decoder {
	return &decoder{scanner: newScanner(text), schemas: known, references: map[string]*reference{}, repairs: newRepairs(), notes: newRepairs()}
}

// repair notes a repair at the current place.
func (d *decoder) repair(what string) {
	d.repairs.count(what, func() (string, string) { return d.place.String(), what })
}

// child decodes a value that lies one step further down.
func (d *decoder) child(s step, v reflect.Value, f *field) error {
	d.place = append(d.place, s)
	err := d.value(v, f)
	d.place = d.place[:len(d.place)-1]
	return err
}

// value decodes the next value into v, which is the field f or a part of it.
func (d *decoder) value(v reflect.Value, f *field) error {
	if v.Kind() == reflect.Pointer {
		v.Set(reflect.New(v.Type().Elem()))
		v = v.Elem()
	}
	if want, first := jsonType(v.Kind()); strings.IndexByte(first, d.peek()) < 0 {
		return d.mismatch(d.offset(), want)
	}

	var err error
	switch v.Kind() {
	case reflect.Struct:
		v.Set(d.schemas.of(v.Type()).defaults)
		err = d.members(v)
	case reflect.Map:
		return d.dictionary(v, f)
	case reflect.Slice:
		return d.list(v, f)
	case reflect.Array:
		return d.tuple(v, f)
	case reflect.String:
		v.SetString(d.validString())
	case reflect.Bool:
		v.SetBool(d.peek() == 't')
		d.skip()
	case reflect.Int:
		err = d.integer(v, f)
	default:
		return d.float(v, f)
	}
	if err != nil {
		return err
	}
	if c, ok := v.Addr().Interface().(checker); ok {
		if err := c.check(); err != nil {
			return fmt.Errorf("%s: %w", d.place, err)
		}
	}
	return nil
}

// jsonType names the JSON type that fills a Go kind, and lists the bytes that can start it.
func jsonType(kind reflect.Kind) (name, first string) {
	switch kind {
	case reflect.Struct, reflect.Map:
		return "an object", "{"
	case reflect.Slice, reflect.Array:
		return "an array", "["
	case reflect.String:
		return "a string", `"`
	case reflect.Bool:
		return "true or false", "tf"
	default:
		return "a number", "0123456789-"
	}
}

// mismatch reports that the value at start is not what the schema wants.
func (d *decoder) mismatch(start int64, want string) error {
	d.seek(start)
	return fmt.Errorf("%s: %s: want %s, found %s", d.position(start), d.place, want, d.excerpt())
}

func (d *decoder) members(v reflect.Value) error {
	s := d.schemas.of(v.Type())
	var present uint64 // a bit for each field
	for more := d.enter('}'); more; more = d.next('}') {
		i := s.find(d.key())
		if i == none || d.peek() == 'n' { // unknown, or null
			d.skip()
			continue
		}
		present |= 1 << i
		f := &s.fields[i]
		if err := d.child(step{key: f.key}, v.Field(f.index), f); err != nil {
			return err
		}
	}
	for i := range s.fields {
		if f := &s.fields[i]; f.required && present&(1<<i) == 0 {
			return fmt.Errorf("%s: %s is missing", d.place, f.key)
		}
	}
	return nil
}

func (d *decoder) dictionary(v reflect.Value, f *field) error {
	v.Set(reflect.MakeMap(v.Type()))
	for more := d.enter('}'); more; more = d.next('}') {
		key, element := string(d.key()), reflect.New(v.Type().Elem()).Elem()
		if err := d.child(step{key: key}, element, f); err != nil {
			return err
		}
		v.SetMapIndex(reflect.ValueOf(key), element)
	}
	return nil
}

func (d *decoder) list(v reflect.Value, f *field) error {
	v.SetZero()
	v.Grow(d.lengths[d.offset()])
	for more := d.enter(']'); more; more = d.next(']') {
		i := v.Len()
		v.Grow(1)
		v.SetLen(i + 1)
		if err := d.child(step{index: i}, v.Index(i), f); err != nil {
			return err
		}
	}
	return nil
}

func (d *decoder) tuple(v reflect.Value, f *field) error {
	start, n := d.offset(), 0
	for more := d.enter(']'); more; more = d.next(']') {
		if n++; n > v.Len() {
			break
		}
		if err := d.child(step{index: n - 1}, v.Index(n-1), f); err != nil {
			return err
		}
	}
	if n != v.Len() {
		return d.mismatch(start, fmt.Sprintf("%d numbers", v.Len()))
	}
	return nil
}

// validString consumes a string. It is UTF-8 already, unless the JSON was too large for [Document.fromCodePage].
func (d *decoder) validString() string {
	text := d.string()
	if !utf8.Valid(text) {
		d.repair("the text is not UTF-8; replacing the bytes that are not")
		text = bytes.ToValidUTF8(text, []byte(string(utf8.RuneError)))
	}
	return string(text)
}

// number consumes a number. One that is too great for a float64 is infinite.
func (d *decoder) number() (x float64, text []byte) {
	start := d.offset()
	d.skipNumber()
	text = d.since(start)
	x, _ = strconv.ParseFloat(string(text), 64)
	return x, text
}

func (d *decoder) integer(v reflect.Value, f *field) error {
	const greatest = min(1<<53, math.MaxInt) // beyond which a float64 skips integers
	start := d.offset()
	x, text := d.number()
	if x < 0 || x > greatest || x != math.Trunc(x) {
		return d.mismatch(start, "a whole number from 0 to 2^53")
	}
	v.SetInt(int64(x))
	if bytes.IndexByte(text, '.') >= 0 {
		const what = "an integer is written with a decimal point"
		d.notes.count(what, func() (string, string) { return d.place.String(), what })
	}
	if x == 0 && f.nonzero {
		d.repair("0 is not allowed; taking it as absent")
	}

	if f.ref != "" {
		r := d.references[f.ref]
		if r == nil {
			r = &reference{index: none}
			d.references[f.ref] = r
		}
		if int(x) > r.index {
			r.index, r.place = int(x), append(r.place[:0], d.place...)
		}
	}
	return nil
}

func (d *decoder) float(v reflect.Value, f *field) error {
	const rounding = 1e-4 // how far out of range a value may be without a warning
	start := d.offset()
	x, _ := d.number()
	if f.unbounded && x > math.MaxFloat32 {
		x = math.Inf(1)
	} else if math.Abs(x) > math.MaxFloat32 {
		return d.mismatch(start, "a number that fits a 32-bit float")
	}
	clamped := min(max(x, f.lo), f.hi)
	if math.Abs(x-clamped) > rounding {
		d.repairs.count("out of range", func() (string, string) {
			return d.place.String(), fmt.Sprintf("%g is out of range; using %g", x, clamped)
		})
	}
	v.SetFloat(clamped)
	return nil
}
