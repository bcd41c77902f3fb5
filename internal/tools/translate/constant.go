package translate

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// constantUse is a named constant at one type. An untyped constant may be used at several.
type constantUse struct {
	object *types.Const
	typ    *glslType
}

// constantType is like resolve, but also admits int, which lengths and indices have, and the
// untyped constants that roots may name.
func (t *translator) constantType(typ types.Type, pos token.Pos) *glslType {
	switch {
	case typ == types.Typ[types.UntypedFloat]:
		return floatType
	case types.Identical(types.Default(typ), types.Typ[types.Int]):
		return intType
	}
	return t.resolve(types.Default(typ), pos)
}

// constant translates a constant expression. Go has folded it already, with more precision than
// a shader compiler would; a name is kept, and a formula survives as a comment.
func (f *function) constant(e ast.Expr, typ *glslType) *expr {
	value := f.info.Types[e].Value
	source := ast.Unparen(e)
	if call, ok := source.(*ast.CallExpr); ok && f.info.Types[call.Fun].IsType() {
		source = ast.Unparen(call.Args[0])
	}
	if object, ok := f.referent(source).(*types.Const); ok && object.Pkg() != nil {
		if object.Parent() == object.Pkg().Scope() {
			return atom(typ, f.globalConstant(object, typ, value, e.Pos()))
		}
		return atom(typ, f.localConstant(object, typ, value, e.Pos()))
	}

	written := types.ExprString(source)
	_, isLiteral := source.(*ast.BasicLit)
	text := f.literal(value, typ, e.Pos())
	if isLiteral && typ == uintType {
		text = unsignedLiteral(value, strings.HasPrefix(written, "0x"))
	}
	if _, isFormula := source.(*ast.BinaryExpr); isFormula && !strings.Contains(written, "*/") {
		text += " /* " + written + " */"
	}
	result := atom(typ, text)
	if strings.HasPrefix(text, "-") {
		result.precedence = precUnary
	}
	return result
}

func (t *translator) globalConstant(object *types.Const, typ *glslType, value constant.Value, pos token.Pos) string {
	use := constantUse{object, typ}
	if name, ok := t.constants[use]; ok {
		return name
	}
	_, atAnotherType := t.objectNames[object]
	name := t.globalName(object)
	if atAnotherType {
		name = t.claimGlobal(name + "_" + typ.name)
	}
	t.constants[use] = name
	t.constantDecls[name] = t.constantDeclaration(use, name, value, pos)
	return name
}

// localConstant declares a constant at the top of the function, once for each type it is used at.
func (f *function) localConstant(object *types.Const, typ *glslType, value constant.Value, pos token.Pos) string {
	use := constantUse{object, typ}
	if name, ok := f.localConstants[use]; ok {
		return name
	}
	name := f.claim(object.Name(), 0, true)
	f.localConstants[use] = name
	f.prologue = append(f.prologue, f.constantDeclaration(use, name, value, pos))
	return name
}

func (t *translator) constantDeclaration(use constantUse, name string, value constant.Value, pos token.Pos) string {
	line := fmt.Sprintf("const %s %s = %s;", use.typ.name, name, t.literal(value, use.typ, pos))
	return documented(commentLines(t.declaration(use.object).doc), line)
}

// constantDeclarations lists the constants at file scope by name, and so by package.
func (t *translator) constantDeclarations() string {
	var lines []string
	for _, name := range slices.Sorted(maps.Keys(t.constantDecls)) {
		lines = append(lines, t.constantDecls[name])
	}
	return strings.Join(lines, "\n")
}

func (t *translator) literal(value constant.Value, typ *glslType, pos token.Pos) string {
	n, exact := constant.Int64Val(constant.ToInt(value))
	switch {
	case typ == boolType:
		return value.String()
	case typ == floatType:
		if x, _ := constant.Float32Val(constant.ToFloat(value)); !math.IsInf(float64(x), 0) {
			return floatLiteral(x)
		}
	case typ == intType && exact && n == int64(int32(n)):
		return strconv.FormatInt(n, 10)
	case typ == uintType && exact && n == int64(uint32(n)):
		return unsignedLiteral(value, n > math.MaxUint16)
	case typ == uint64Type:
		return unsignedLiteral(value, true) + "l"
	}
	t.refuse(pos, "constant %v does not fit a GLSL %s", value, typ.name)
	return ""
}

func unsignedLiteral(value constant.Value, hex bool) string {
	n, _ := constant.Uint64Val(constant.ToInt(value))
	if hex {
		return fmt.Sprintf("%#xu", n)
	}
	return fmt.Sprintf("%du", n)
}

func floatLiteral(x float32) string {
	text := strconv.FormatFloat(float64(x), 'g', -1, 32)
	// glslang reads a double and then rounds it, which a few shortest forms do not survive.
	if double, err := strconv.ParseFloat(text, 64); err != nil || float32(double) != x {
		text = strconv.FormatFloat(float64(x), 'g', -1, 64)
	}
	if !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return text
}
