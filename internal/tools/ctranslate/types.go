package ctranslate

import (
	"fmt"
	"go/constant"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ssa"
)

var sizes = types.SizesFor("gc", "amd64")

// These names are declared in prelude.h.
var basicNames = map[types.BasicKind]string{
	types.Bool: "_Bool", types.UntypedBool: "_Bool", types.Float32: "f32", types.Float64: "f64", types.UnsafePointer: "pointer",
	types.Int8: "i8", types.Int16: "i16", types.Int32: "i32", types.Int64: "i64", types.Int: "i64", types.UntypedInt: "i64",
	types.Uint8: "u8", types.Uint16: "u16", types.Uint32: "u32", types.Uint64: "u64", types.Uint: "u64", types.Uintptr: "u64",
}

// typeName returns the C type of a Go type, and declares it if it is new. Types that Go can convert between share
// one. Pointers have no element type, so that no declaration depends on itself.
func (t *translator) typeName(goType types.Type) string {
	underlying := goType.Underlying()
	if name, ok := t.typeNames.At(underlying).(string); ok {
		return name
	}
	var members []string
	name := "anonymous"
	switch u := underlying.(type) {
	case *types.Basic:
		if name, ok := basicNames[u.Kind()]; ok {
			return name
		}
		t.refuse(t.current, "the type %s", goType)
	case *types.Pointer:
		return "pointer"
	case *types.Slice:
		return "slice"
	case *types.Array:
		name, members = "array", []string{fmt.Sprintf("%s at[%d]", t.typeName(u.Elem()), u.Len())}
	case *types.Tuple:
		name = "results"
		for i := range u.Len() {
			members = append(members, fmt.Sprintf("%s r%d", t.typeName(u.At(i).Type()), i))
		}
	case *types.Struct:
		if isVector(u) {
			return "f32x4"
		}
		for i := range u.NumFields() {
			members = append(members, t.typeName(u.Field(i).Type())+" "+fieldName(u, i))
		}
	default:
		t.refuse(t.current, "the type %s", goType)
	}
	if named, ok := types.Unalias(goType).(*types.Named); ok {
		name = named.Obj().Pkg().Name() + "_" + named.Obj().Name()
	}
	name = t.newName(name)
	t.typeNames.Set(underlying, name)
	fmt.Fprintf(&t.types, "typedef struct { %s } %s;\n", strings.Join(append(members, ""), "; "), name)
	if _, isTuple := underlying.(*types.Tuple); !isTuple {
		fmt.Fprintf(&t.types, "_Static_assert(sizeof(%s) == %d, \"Go's layout\");\n", name, sizes.Sizeof(underlying))
	}
	return name
}

// isVector reports whether a type is a struct of four float32, which C keeps in one SIMD register.
func isVector(goType types.Type) bool {
	s, ok := goType.Underlying().(*types.Struct)
	return ok && s.NumFields() == 4 && !slices.ContainsFunc(slices.Collect(s.Fields()), func(field *types.Var) bool {
		return !types.Identical(field.Type().Underlying(), types.Typ[types.Float32])
	})
}

// fieldName has a suffix, so that it is no keyword of C.
func fieldName(s *types.Struct, i int) string {
	if name := s.Field(i).Name(); name != "_" {
		return name + "_"
	}
	return "blank" + strconv.Itoa(i)
}

// field returns field i of a value of a struct type.
func field(value string, goType types.Type, i int) string {
	if isVector(goType) {
		return fmt.Sprintf("%s[%d]", value, i)
	}
	return value + "." + fieldName(goType.Underlying().(*types.Struct), i)
}

func is(goType types.Type, kind types.BasicInfo) bool {
	basic, ok := goType.Underlying().(*types.Basic)
	return ok && basic.Info()&kind != 0
}

func elementOf(pointer types.Type) types.Type { return pointer.Underlying().(*types.Pointer).Elem() }

func (t *translator) constant(c *ssa.Const) string {
	name := t.typeName(c.Type())
	switch {
	case c.Value == nil:
		return "(" + name + "){}"
	case name == "f32":
		rounded, _ := constant.Float32Val(c.Value)
		return "(" + strconv.FormatFloat(float64(rounded), 'x', -1, 32) + "f)"
	case name == "f64":
		return "(" + strconv.FormatFloat(c.Float64(), 'x', -1, 64) + ")"
	case name == "_Bool" && constant.BoolVal(c.Value):
		return "1"
	case name == "_Bool":
		return "0"
	default:
		return fmt.Sprintf("((%s)%sull)", name, constant.ToInt(c.Value).ExactString())
	}
}

// equal returns Go's a == b.
func equal(a, b string, goType types.Type) string {
	terms := []string{"1"}
	switch u := goType.Underlying().(type) {
	case *types.Struct:
		for i := range u.NumFields() {
			if u.Field(i).Name() != "_" {
				terms = append(terms, equal(field(a, u, i), field(b, u, i), u.Field(i).Type()))
			}
		}
	case *types.Array:
		for i := range u.Len() {
			terms = append(terms, equal(fmt.Sprintf("%s.at[%d]", a, i), fmt.Sprintf("%s.at[%d]", b, i), u.Elem()))
		}
	default:
		terms = []string{a + " == " + b}
	}
	return "(" + strings.Join(terms, " && ") + ")"
}
