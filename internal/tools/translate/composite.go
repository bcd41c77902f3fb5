package translate

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"
)

const (
	// maxArrayValue bounds the arrays that are built by value, since GLSL must list every element.
	maxArrayValue = 256
	// longConstructor is the width beyond which a constructor gets a line for each argument.
	longConstructor = 80
)

// zero returns the zero value of a type.
func (t *translator) zero(typ *glslType, pos token.Pos) *expr {
	switch typ.kind {
	case kindFloat:
		return atom(typ, "0.0")
	case kindInt:
		return atom(typ, "0")
	case kindUint:
		return atom(typ, "0u")
	case kindUint64:
		return byteCount(0)
	case kindBool:
		return atom(typ, "false")
	case kindVector:
		return construct(typ, t.zero(typ.element, pos))
	case kindPointer:
		// Behind a call, since glslang makes invalid SPIR-V of a constant struct with a pointer in it.
		return t.zeroFunction(construct(typ, byteCount(0)))
	case kindArray:
		return t.fill(typ, nil, pos)
	case kindStruct:
		return t.zeroFunction(t.fill(typ, nil, pos))
	}
	t.refuse(pos, "%s is opaque and has no zero value", typ.name)
	return nil
}

// zeroFunction returns a call of a helper that returns the given zero value.
func (t *translator) zeroFunction(zero *expr) *expr {
	name := zero.typ.name + "_zero"
	t.helper(strings.Join(braces(zero.typ.name+" "+name+"()", []string{"return " + zero.String() + ";"}), "\n"))
	return apply(zero.typ, name)
}

// fill builds an array, vector or struct from the given parts, by index. The others are zero.
func (t *translator) fill(typ *glslType, given map[int]*expr, pos token.Pos) *expr {
	if typ.length > maxArrayValue {
		t.refuse(pos, "a local array has at most %d elements", maxArrayValue)
	}
	var parts []field
	if typ.kind != kindArray {
		parts = typ.members()
	}
	for i := range int(typ.length) {
		parts = append(parts, field{index: i, name: strconv.Itoa(i), typ: typ.element})
	}
	args := make([]*expr, len(parts))
	for i, part := range parts {
		if args[i] = given[part.index]; args[i] == nil {
			args[i] = t.zero(part.typ, pos)
		}
	}

	result := construct(typ, args...)
	oneLine := result.print
	result.print = func() string {
		if text := oneLine(); len(text) <= longConstructor {
			return text
		}
		lines := make([]string, len(args))
		for i, arg := range args {
			lines[i] = fmt.Sprintf("/* %s */ %v", parts[i].name, arg)
		}
		return typ.name + "(\n" + indent(strings.Join(lines, ",\n")) + ")"
	}
	return result
}

func (f *function) composite(e *ast.CompositeLit) *expr {
	typ := f.typeOf(e)
	switch {
	case typ.kind == kindPointer:
		f.refuse(e.Pos(), "the address of a literal is outside the subset: declare a variable")
	case typ.kind == kindOpaque:
		f.refuse(e.Pos(), "%s is opaque and has no literals", typ.name)
	case len(e.Elts) == 0:
		return f.zero(typ, e.Pos())
	}

	given := map[int]*expr{}
	index := 0
	for _, part := range e.Elts {
		if pair, ok := part.(*ast.KeyValueExpr); ok {
			index, part = f.keyIndex(e, pair.Key), pair.Value
		}
		switch i := slices.IndexFunc(typ.fields, func(field field) bool { return field.index == index }); {
		case typ.kind == kindArray:
			given[index] = f.valueAs(typ.element, part)
		case i >= 0:
			given[index] = f.valueAs(typ.fields[i].typ, part)
		default: // a blank field
			f.discard(f.value(part))
		}
		index++
	}
	return f.fill(typ, given, e.Pos())
}

// keyIndex returns the number of the field or element that a key of a literal names.
func (f *function) keyIndex(literal *ast.CompositeLit, key ast.Expr) int {
	if s, ok := f.info.TypeOf(literal).Underlying().(*types.Struct); ok {
		return slices.Index(slices.Collect(s.Fields()), f.referent(key).(*types.Var))
	}
	n, _ := f.integerConstant(key)
	return int(n)
}
