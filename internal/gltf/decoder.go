package gltf

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// decoder fills structs from JSON by their schemas. It exists because json.Unmarshal has no defaults,
// pads a short array with zeros, refuses 2.0 as an integer (glTF allows it), and leaves array indices
// out of its errors.
type decoder struct {
	scanner
	schemas    schemas
	place      place
	references map[string]reference // the greatest index into each array
	repairs    *repairs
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
			quoted := strconv.Quote(s.key) // keeps an error on one line
			b.WriteString("." + quoted[1:len(quoted)-1])
		}
	}
	return strings.TrimPrefix(b.String(), ".")
}

func newDecoder(text []byte, known schemas) *decoder {
	return &decoder{
		scanner:    scanner{text: text},
		references: map[string]reference{},
		repairs:    &repairs{},
		schemas:    known,
	}
}

// decode reads a JSON object that has passed checkSyntax into the struct that root points to.
func decode(text []byte, root any, made *repairs) (map[string]reference, error) {
	d := newDecoder(text, schemas{})
	d.repairs = made
	err := d.members(reflect.ValueOf(root).Elem())
	return d.references, err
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
		return d.mismatch(d.at, want)
	}

	var err error
	switch v.Kind() {
	case reflect.Struct:
		v.Set(d.schemas.of(v.Type()).defaults)
		err = d.members(v)
	case reflect.Map:
		err = d.dictionary(v, f)
	case reflect.Slice:
		err = d.list(v, f)
	case reflect.Array:
		err = d.tuple(v, f)
	case reflect.String:
		v.SetString(d.string())
	case reflect.Bool:
		v.SetBool(d.raw()[0] == 't')
	case reflect.Int:
		err = d.integer(v, f)
	default:
		err = d.float(v, f)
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
func (d *decoder) mismatch(start int, want string) error {
	d.at = start
	found := d.raw()
	excerpt := strings.Join(strings.Fields(fmt.Sprintf("%.40s", found)), " ")
	return fmt.Errorf("%s: %s: want %s, found %s", position(d.text, start), d.place, want, excerpt)
}

func (d *decoder) members(v reflect.Value) error {
	fields := d.schemas.of(v.Type()).fields
	var present uint64 // a bit for each field
	for range d.items() {
		key := d.string()
		i := slices.IndexFunc(fields, func(f field) bool { return f.key == key })
		if i < 0 || d.peek() == 'n' { // unknown, or null
			d.raw()
			continue
		}
		present |= 1 << i
		f := &fields[i]
		if err := d.child(step{key: f.key}, v.Field(f.index), f); err != nil {
			return err
		}
	}
	for i, f := range fields {
		if f.required && present&(1<<i) == 0 {
			return fmt.Errorf("%s: %s is missing", d.place, f.key)
		}
	}
	return nil
}

func (d *decoder) dictionary(v reflect.Value, f *field) error {
	v.Set(reflect.MakeMap(v.Type()))
	for range d.items() {
		key, element := d.string(), reflect.New(v.Type().Elem()).Elem()
		if err := d.child(step{key: key}, element, f); err != nil {
			return err
		}
		v.SetMapIndex(reflect.ValueOf(key), element)
	}
	return nil
}

func (d *decoder) list(v reflect.Value, f *field) error {
	v.SetZero()
	for i := range d.items() {
		v.Grow(1)
		v.SetLen(i + 1)
		if err := d.child(step{index: i}, v.Index(i), f); err != nil {
			return err
		}
	}
	return nil
}

func (d *decoder) tuple(v reflect.Value, f *field) error {
	start, n := d.at, 0
	for i := range d.items() {
		if n++; n > v.Len() {
			break
		}
		if err := d.child(step{index: i}, v.Index(i), f); err != nil {
			return err
		}
	}
	if n != v.Len() {
		return d.mismatch(start, fmt.Sprintf("%d numbers", v.Len()))
	}
	return nil
}

// number consumes a number. One that is too great for a float64 is infinite.
func (d *decoder) number() float64 {
	x, _ := strconv.ParseFloat(string(d.raw()), 64)
	return x
}

func (d *decoder) integer(v reflect.Value, f *field) error {
	const greatest = min(1<<53, math.MaxInt) // beyond which a float64 skips integers
	start := d.at
	x := d.number()
	if x < 0 || x > greatest || x != math.Trunc(x) {
		return d.mismatch(start, "a whole number from 0 to 2^53")
	}
	v.SetInt(int64(x))

	if f.ref != "" {
		if r, ok := d.references[f.ref]; !ok || int(x) > r.index {
			d.references[f.ref] = reference{int(x), append(r.place[:0], d.place...)}
		}
	}
	return nil
}

func (d *decoder) float(v reflect.Value, f *field) error {
	const rounding = 1e-4 // how far out of range a value may be without a warning
	start := d.at
	x := d.number()
	if f.unbounded && x > math.MaxFloat32 {
		x = math.Inf(1)
	} else if math.Abs(x) > math.MaxFloat32 {
		return d.mismatch(start, "a number that fits a 32-bit float")
	}
	clamped := min(max(x, f.lo), f.hi)
	if math.Abs(x-clamped) > rounding {
		d.repairs.addKind("out of range", func() (string, string) {
			return d.place.String(), fmt.Sprintf("%g is out of range; using %g", x, clamped)
		})
	}
	v.SetFloat(clamped)
	return nil
}
