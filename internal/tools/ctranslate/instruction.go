package ctranslate

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ssa"
)

func hasResult(v ssa.Value) bool {
	tuple, ok := v.Type().(*types.Tuple)
	return !ok || tuple.Len() > 0
}

// value returns the variable or the constant that holds an SSA value.
func (t *translator) value(v ssa.Value) string {
	switch v := v.(type) {
	case *ssa.Const:
		return t.constant(v)
	case *ssa.Parameter:
		return "p" + strconv.Itoa(slices.Index(v.Parent().Params, v))
	case ssa.Instruction:
	default:
		t.refuse(v.Pos(), "%s, which is not local,", v.Name())
	}
	return v.Name()
}

func (t *translator) values(all []ssa.Value) string {
	names := make([]string, len(all))
	for i, v := range all {
		names[i] = t.value(v)
	}
	return strings.Join(names, ", ")
}

func (t *translator) statement(instruction ssa.Instruction) string {
	block := instruction.Block()
	switch i := instruction.(type) {
	case *ssa.Jump, *ssa.If:
		next := successors(block)
		if len(next) == 1 {
			return t.jump(block, next[0])
		}
		return fmt.Sprintf("if (%s) %s else %s", t.value(i.(*ssa.If).Cond), t.jump(block, next[0]), t.jump(block, next[1]))
	case *ssa.Return:
		if len(i.Results) > 1 {
			return fmt.Sprintf("return (%s){%s};", t.resultType(i.Parent()), t.values(i.Results))
		}
		return "return " + t.values(i.Results) + ";"
	case *ssa.Store:
		return t.dereference(i.Addr) + " = " + t.value(i.Val) + ";"
	case *ssa.Alloc:
		return fmt.Sprintf("%[1]s = &%[1]s_memory; __builtin_memset_inline(%[1]s, 0, sizeof %[1]s_memory);", i.Name())
	case ssa.Value:
		if !hasResult(i) {
			return t.expression(i) + ";"
		}
		return i.Name() + " = " + t.expression(i) + ";"
	}
	t.refuse(instruction.Pos(), "%s", instruction)
	return ""
}

func (t *translator) dereference(pointer ssa.Value) string {
	return fmt.Sprintf("(*(%s *)%s)", t.typeName(elementOf(pointer.Type())), t.value(pointer))
}

func (t *translator) expression(v ssa.Value) string {
	switch v := v.(type) {
	case *ssa.Phi:
		return v.Name() + "_next"
	case *ssa.UnOp:
		return t.unary(v)
	case *ssa.BinOp:
		return t.binary(v)
	case *ssa.Call:
		return t.call(v)
	case *ssa.ChangeType:
		return t.value(v.X)
	case *ssa.Convert:
		return t.conversion(v)
	case *ssa.Extract:
		return fmt.Sprintf("%s.r%d", t.value(v.Tuple), v.Index)
	case *ssa.Field:
		return field(t.value(v.X), v.X.Type(), v.Field)
	case *ssa.FieldAddr:
		if owner := elementOf(v.X.Type()); !isVector(owner) {
			return "&" + field(t.dereference(v.X), owner, v.Field)
		}
		return fmt.Sprintf("(f32 *)%s + %d", t.value(v.X), v.Field)
	case *ssa.Index:
		return fmt.Sprintf("%s.at[%s]", t.value(v.X), t.value(v.Index))
	case *ssa.IndexAddr:
		return fmt.Sprintf("(%s *)%s + %s", t.typeName(elementOf(v.Type())), t.firstElement(v.X), t.value(v.Index))
	case *ssa.Slice:
		if v.Low == nil && v.High != nil && v.Max == nil {
			return fmt.Sprintf("(slice){%s, %s}", t.firstElement(v.X), t.value(v.High))
		}
	}
	t.refuse(v.Pos(), "%s", v)
	return ""
}

// firstElement returns the address of the elements of a slice, or of an array that is pointed to.
func (t *translator) firstElement(v ssa.Value) string {
	if _, ok := v.Type().Underlying().(*types.Slice); ok {
		return t.value(v) + ".first"
	}
	return t.value(v)
}

func (t *translator) unary(v *ssa.UnOp) string {
	switch v.Op {
	case token.MUL:
		if isOnlyMeasured(v) {
			return "(" + t.typeName(v.Type()) + "){}"
		}
		return t.dereference(v.X)
	case token.XOR:
		return "~" + t.value(v.X)
	case token.ARROW:
		t.refuse(v.Pos(), "a channel")
	}
	return v.Op.String() + t.value(v.X)
}

// isOnlyMeasured reports whether a value is the operand of unsafe.Sizeof. Go does not evaluate that, but the SSA
// form of a generic function does.
func isOnlyMeasured(v ssa.Value) bool {
	return slices.ContainsFunc(*v.Referrers(), func(user ssa.Instruction) bool {
		call, ok := user.(*ssa.Call)
		return ok && builtinName(call) == "Sizeof"
	})
}

func (t *translator) binary(v *ssa.BinOp) string {
	x, y := t.value(v.X), t.value(v.Y)
	switch bits := 8 * sizes.Sizeof(v.X.Type()); {
	case v.Op == token.EQL:
		return equal(x, y, v.X.Type())
	case v.Op == token.NEQ:
		return "!" + equal(x, y, v.X.Type())
	case v.Op == token.AND_NOT:
		return x + " & ~" + y
	// A shift by the width or more is undefined in C.
	case v.Op == token.SHR && !is(v.X.Type(), types.IsUnsigned):
		return fmt.Sprintf("%[1]s >> (%[2]s < %[3]d ? %[2]s : %[3]d - 1)", x, y, bits)
	case v.Op == token.SHR || v.Op == token.SHL:
		return fmt.Sprintf("%[2]s < %[3]d ? %[1]s %[4]s %[2]s : 0", x, y, bits, v.Op)
	default:
		return x + " " + v.Op.String() + " " + y
	}
}

func (t *translator) conversion(v *ssa.Convert) string {
	from, to, x := t.typeName(v.X.Type()), t.typeName(v.Type()), t.value(v.X)
	switch {
	case !is(v.X.Type(), types.IsFloat) || !is(v.Type(), types.IsInteger):
		return "(" + to + ")" + x
	// A float that is out of range is undefined in C. These give what Go's instructions do.
	case to == "u32" || to == "i64":
		return fmt.Sprintf("(%s)%s_to_i64(%s)", to, from, x)
	case to != "u64":
		return fmt.Sprintf("(%s)%s_to_i32(%s)", to, from, x)
	}
	t.refuse(v.Pos(), "the conversion of a float to uint64")
	return ""
}

func builtinName(call *ssa.Call) string {
	if builtin, ok := call.Call.Value.(*ssa.Builtin); ok {
		return builtin.Name()
	}
	return ""
}

func (t *translator) call(v *ssa.Call) string {
	arguments := v.Call.Args
	if callee := v.Call.StaticCallee(); callee != nil {
		return t.functionName(callee) + "(" + t.values(arguments) + ")"
	}
	switch name := builtinName(v); name {
	case "min", "max":
		if is(v.Type(), types.IsFloat) {
			name = t.typeName(v.Type()) + "_" + name
		}
		result := t.value(arguments[0])
		for _, next := range arguments[1:] {
			result = fmt.Sprintf("%s(%s, %s)", name, result, t.value(next))
		}
		return result
	case "len":
		return t.value(arguments[0]) + ".length"
	case "Add":
		return fmt.Sprintf("(char *)%s + %s", t.value(arguments[0]), t.value(arguments[1]))
	case "Sizeof":
		return strconv.FormatInt(sizes.Sizeof(arguments[0].Type()), 10)
	}
	t.refuse(v.Pos(), "the call %s", v)
	return ""
}
