package option

import (
	"errors"
	"reflect"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// Value binds an option to its field, and gives the syntax of its flag. A value only parses: ranges are
// left to [Option.Check], which also sees what a Go program has set.
type Value struct {
	fields    []any // pointers
	addFlag   func(flags *pflag.FlagSet, name, short, help string)
	separator string // joins the items of a list in a job file; without one, a list is refused
	repeats   bool   // each item of a list is a use of the flag
}

// Bool is a flag that needs no value.
func Bool(field *bool) Value { return standard(field, (*pflag.FlagSet).BoolVarP) }

// Int is a whole number.
func Int(field *int) Value { return standard(field, (*pflag.FlagSet).IntVarP) }

// Uint64 is a whole number that is not negative.
func Uint64(field *uint64) Value { return standard(field, (*pflag.FlagSet).Uint64VarP) }

// Number is any number.
func Number(field *float64) Value { return standard(field, (*pflag.FlagSet).Float64VarP) }

// Text is one string.
func Text(field *string) Value { return standard(field, (*pflag.FlagSet).StringVarP).JoinedBy("") }

// List is strings that are separated by commas. Repeating the flag adds to them.
func List(field *[]string) Value { return standard(field, (*pflag.FlagSet).StringSliceVarP) }

// Repeated is one string for each use of the flag. A string may hold commas.
func Repeated(field *[]string) Value {
	v := standard(field, (*pflag.FlagSet).StringArrayVarP)
	v.repeats = true
	return v
}

// standard is a value of one of pflag's own types.
func standard[T any](field *T, add func(*pflag.FlagSet, *T, string, string, T, string)) Value {
	return Value{fields: []any{field}, separator: ",", addFlag: func(flags *pflag.FlagSet, name, short, help string) {
		add(flags, field, name, short, *field, help)
	}}
}

// Parsed is a value with a syntax of its own, which help shows as the placeholder.
func Parsed[T any](field *T, placeholder string, parse func(text string) (T, error)) Value {
	return Custom(placeholder, func(text string) (err error) {
		*field, err = parse(text)
		return err
	}, field)
}

// Custom is like [Parsed], for a flag that sets several fields. It is given pointers to them.
func Custom(placeholder string, set func(text string) error, fields ...any) Value {
	return Value{fields: fields, separator: ",", addFlag: func(flags *pflag.FlagSet, name, short, help string) {
		flags.VarP(customFlag{placeholder, set}, name, short, help)
	}}
}

// customFlag prints no default, which [Option.Default] describes instead.
type customFlag struct {
	placeholder string
	set         func(text string) error
}

func (f customFlag) Type() string          { return f.placeholder }
func (f customFlag) String() string        { return "" }
func (f customFlag) Set(text string) error { return f.set(text) }

// NoFlag is a field that only Go code sets.
func NoFlag[T any](field *T) Value { return Value{fields: []any{field}} }

// JoinedBy returns the value with another separator for the items of a list in a job file.
func (v Value) JoinedBy(separator string) Value {
	v.separator = separator
	return v
}

// HasFlag reports whether the value can be set by a flag.
func (v Value) HasFlag() bool { return v.addFlag != nil }

// Fields returns pointers to the fields that the value is bound to.
func (v Value) Fields() []any { return v.fields }

// FromList turns the items of a key in a job file into the text of each use of the flag.
func (v Value) FromList(items []string) ([]string, error) {
	if v.repeats {
		return items, nil
	}
	if v.separator == "" && len(items) > 1 {
		return nil, errors.New("want one value, not a list")
	}
	return []string{strings.Join(items, v.separator)}, nil
}

func (v Value) isZero() bool {
	return !slices.ContainsFunc(v.fields, func(pointer any) bool { return !reflect.ValueOf(pointer).Elem().IsZero() })
}
