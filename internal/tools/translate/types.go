package translate

import (
	"fmt"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"
)

type kind int

const (
	kindFloat kind = iota
	kindInt
	kindUint
	kindBool
	kindUint64 // uint64_t: an address in generated code, or a set of bits in the kernel
	kindVector
	kindArray
	kindStruct
	kindPointer // into device memory
	kindOpaque
)

// glslType is a type of the output. There is one for each name, so == compares them.
type glslType struct {
	kind        kind
	name        string
	size, align int64     // in Go, on a 64-bit machine, unless it holds a bool
	element     *glslType // of a vector, array or pointer
	length      int64     // of an array
	fields      []field   // of a vector or struct, without the blank ones
	doc         []string
	firstUse    token.Pos // of a pointer
}

type field struct {
	index  int // in the Go struct; -1 for padding
	name   string
	typ    *glslType
	offset int64
	doc    []string
}

var (
	floatType  = &glslType{kind: kindFloat, name: "float", size: 4, align: 4}
	intType    = &glslType{kind: kindInt, name: "int", size: 4, align: 4}
	uintType   = &glslType{kind: kindUint, name: "uint", size: 4, align: 4}
	boolType   = &glslType{kind: kindBool, name: "bool", size: 4, align: 4} // as it is stored
	uint64Type = &glslType{kind: kindUint64, name: "uint64_t", size: 8, align: 8}

	scalarTypes = map[types.BasicKind]*glslType{
		types.Float32: floatType, types.Int32: intType, types.Uint32: uintType, types.Uint64: uint64Type,
		types.Bool: boolType, types.UntypedBool: boolType,
	}

	hostSizes  = types.SizesFor("gc", "amd64")
	vectorName = regexp.MustCompile(`^([iu]?)vec([234])$`)
)

func (g *glslType) isInteger() bool { return g.kind == kindInt || g.kind == kindUint }

// contains reports whether a value of g has a part of kind k. It does not follow pointers.
func (g *glslType) contains(k kind) bool {
	if g.kind == kindArray {
		return k == kindArray || g.element.contains(k)
	}
	return g.kind == k || slices.ContainsFunc(g.fields, func(f field) bool { return f.typ.contains(k) })
}

func (g *glslType) fitsDevice() bool { return !g.contains(kindOpaque) }

// identifier spells the type so that it can be part of a name: uint[3] is uint_x3.
func (g *glslType) identifier() string {
	return strings.NewReplacer("[", "_x", "]", "").Replace(g.name)
}

func pointeeOf(typ types.Type) (types.Type, bool) {
	if pointer, ok := typ.Underlying().(*types.Pointer); ok {
		return pointer.Elem(), true
	}
	return nil, false
}

func isPointer(typ types.Type) bool {
	_, ok := pointeeOf(typ)
	return ok
}

// resolve returns the GLSL type for values of a Go type, blaming pos if there is none.
func (t *translator) resolve(typ types.Type, pos token.Pos) *glslType {
	if named, ok := types.Unalias(typ).(*types.Named); ok {
		name := named.Obj()
		switch {
		case isResource(name, "Tag"):
			return uintType
		case isResource(name, "Buf"):
			return t.bufType(t.resolve(named.TypeArgs().At(0), pos), pos)
		case named.TypeArgs().Len() > 0:
			t.refuse(pos, "generic type %s is outside the subset", name.Name())
		case t.declaration(name).directive.verb != "":
			return t.directedType(name)
		}
	}
	switch underlying := typ.Underlying().(type) {
	case *types.Basic:
		if scalar := scalarTypes[underlying.Kind()]; scalar != nil {
			return scalar
		}
	case *types.Array:
		if underlying.Len() > 0 {
			return t.arrayOf(t.resolve(underlying.Elem(), pos), underlying.Len(), hostSizes.Sizeof(underlying))
		}
	case *types.Pointer:
		return t.pointerTo(t.resolvePointee(underlying.Elem(), pos), pos)
	case *types.Struct:
		if name := t.structs[underlying]; name != nil {
			return t.structType(name, pos)
		}
	}
	t.refuse(pos, "type %s is outside the subset", types.TypeString(typ, (*types.Package).Name))
	return nil
}

// resolvePointee is like resolve, but admits res.Table, which exists only behind a pointer.
func (t *translator) resolvePointee(typ types.Type, pos token.Pos) *glslType {
	if named, ok := types.Unalias(typ).(*types.Named); ok && isResource(named.Obj(), "Table") {
		return t.tableType(named)
	}
	return t.resolve(typ, pos)
}

// intern returns the type that has g's name, which is g if it is the first.
func (t *translator) intern(g *glslType) *glslType {
	if known := t.typesByName[g.name]; known != nil {
		return known
	}
	t.typesByName[g.name] = g
	t.globals[g.name] = true
	if g.kind == kindStruct || g.kind == kindPointer {
		t.declared = append(t.declared, g)
	}
	return g
}

func (t *translator) arrayOf(element *glslType, length, size int64) *glslType {
	// The outermost dimension is written first.
	base, inner, nested := strings.Cut(element.name, "[")
	name := fmt.Sprintf("%s[%d]", base, length)
	if nested {
		name += "[" + inner
	}
	if element.contains(kindBool) {
		size = length * element.size
	}
	return t.intern(&glslType{kind: kindArray, name: name, size: size, align: element.align, element: element, length: length})
}

func (t *translator) pointerTo(element *glslType, pos token.Pos) *glslType {
	return t.intern(&glslType{kind: kindPointer, name: element.identifier() + "_ptr", size: 8, align: 8, element: element, firstUse: pos})
}

func (t *translator) structType(name *types.TypeName, pos token.Pos) *glslType {
	if isResource(name, "Table") {
		t.refuse(pos, "res.Table must not be copied: use a pointer to it")
	}
	if t.declaration(name).directive.verb != "" {
		return t.directedType(name)
	}
	if known := t.typesByName[t.globalName(name)]; known != nil {
		return known
	}
	// Interned before its fields are resolved, since they may point back to it.
	g := t.intern(&glslType{
		kind: kindStruct, name: t.globalName(name), doc: commentLines(t.declaration(name).doc),
		size: hostSizes.Sizeof(name.Type()), align: hostSizes.Alignof(name.Type()),
	})
	g.fields = t.fields(name.Type().Underlying().(*types.Struct))
	if len(g.fields) == 0 {
		t.refuse(pos, "%s has no fields, which GLSL does not allow", name.Name())
	}
	if g.contains(kindBool) && !g.contains(kindOpaque) { // which is never in device memory
		g.layOutForDevice()
	}
	return g
}

func (t *translator) fields(s *types.Struct) []field {
	vars := slices.Collect(s.Fields())
	offsets := hostSizes.Offsetsof(vars)
	taken := map[string]bool{}
	var fields []field
	for i, v := range vars {
		if v.Name() == "_" {
			continue
		}
		name := firstFree(t.escape(v.Name()), func(name string) bool { return taken[name] })
		taken[name] = true
		fields = append(fields, field{i, name, t.resolve(v.Type(), v.Pos()), offsets[i], commentLines(t.declaration(v).doc)})
	}
	return fields
}

// directedType returns the type that a glsl:type directive names: a vector, or else an opaque type.
func (t *translator) directedType(name *types.TypeName) *glslType {
	glslName := t.declaration(name).directive.argument
	match := vectorName.FindStringSubmatch(glslName)
	if match == nil {
		return t.intern(&glslType{kind: kindOpaque, name: glslName})
	}
	component := map[string]*glslType{"": floatType, "i": intType, "u": uintType}[match[1]]
	count := int(match[2][0] - '0')
	var fields []field
	if s, ok := name.Type().Underlying().(*types.Struct); ok && s.NumFields() == count {
		fields = t.fields(s)
	}
	if len(fields) != count || slices.ContainsFunc(fields, func(f field) bool { return f.typ != component }) {
		t.refuse(name.Pos(), "a %s must be a struct of %d %s fields", glslName, count, component.name)
	}
	for i := range fields {
		fields[i].name = "xyzw"[i : i+1]
	}
	return t.intern(&glslType{kind: kindVector, name: glslName, size: 4 * int64(count), align: 4, element: component, fields: fields})
}
