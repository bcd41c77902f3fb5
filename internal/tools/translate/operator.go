package translate

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strconv"
)

// GLSL leaves undefined the shifts by 32 or more and the remainder of negative numbers. Go does not.
const (
	shiftLeftHelper = `// Go's <<, which is defined for every count.
%[1]s go_shl(%[1]s x, uint n) { return n < 32u ? x << n : %[1]s(0); }`
	shiftRightHelper = `// Go's >>, which is defined for every count.
uint go_shr(uint x, uint n) { return n < 32u ? x >> n : 0u; }`
	signedShiftRightHelper = `// Go's >>, which is defined for every count.
int go_shr(int x, uint n) { return x >> min(n, 31u); }`
	remainderHelper = `// Go's %, whose result has the sign of x.
int go_rem(int x, int y) { return x - x / y * y; }`
)

func (f *function) unaryOperation(e *ast.UnaryExpr) *expr {
	if e.Op == token.AND {
		return f.address(f.pointee(e), e.Pos())
	}
	f.typeOf(e) // The int of a range loop takes no arithmetic.
	switch e.Op {
	case token.ADD:
		return f.value(e.X)
	case token.XOR:
		return unary("~", f.value(e.X))
	}
	return unary(e.Op.String(), f.value(e.X))
}

func (f *function) binaryOperation(e *ast.BinaryExpr) *expr {
	switch e.Op {
	case token.LAND, token.LOR:
		return f.shortCircuit(func() *expr { return f.value(e.X) }, e.Op.String(), func() *expr { return f.value(e.Y) }, e.OpPos)
	case token.EQL, token.NEQ:
		return f.equality(e)
	}
	typ := f.typeOf(e)
	x := f.value(e.X)
	op, helper, y := f.operation(x.typ, e.Op, e.Y)
	if helper != "" {
		return apply(typ, helper, x, y)
	}
	return binary(typ, x, op, y)
}

// operation translates an operator and its right operand. It returns either a GLSL operator or,
// where that would mean something else, the name of a helper function.
func (f *function) operation(left *glslType, op token.Token, right ast.Expr) (glslOp, helper string, y *expr) {
	switch {
	case op == token.AND_NOT:
		return "&", "", unary("~", f.value(right))
	case op == token.REM && left == intType:
		f.helper(remainderHelper)
		return "", "go_rem", f.value(right)
	case op != token.SHL && op != token.SHR:
		return op.String(), "", f.value(right)
	case left == uint64Type:
		f.refuse(right.Pos(), "shifting a uint64 is outside the subset")
	case f.isBelow32(right):
		return op.String(), "", f.count(right)
	case op == token.SHL:
		f.helper(fmt.Sprintf(shiftLeftHelper, left.name))
		return "", "go_shl", cast(uintType, f.count(right))
	case left == intType:
		f.helper(signedShiftRightHelper)
	default:
		f.helper(shiftRightHelper)
	}
	return "", "go_shr", cast(uintType, f.count(right))
}

// isBelow32 recognises the usual ways to write a shift count that is in range.
func (f *function) isBelow32(e ast.Expr) bool {
	if n, ok := f.integerConstant(e); ok {
		return 0 <= n && n < 32
	}
	operation, ok := ast.Unparen(e).(*ast.BinaryExpr)
	if !ok {
		return false
	}
	n, isConstant := f.integerConstant(operation.Y)
	switch operation.Op {
	case token.AND:
		return isConstant && 0 <= n && n < 32
	case token.REM:
		return isConstant && 0 < n && n <= 32
	case token.SHR:
		return isConstant && n >= 27
	}
	return false
}

func (f *function) equality(e *ast.BinaryExpr) *expr {
	left, right := e.X, e.Y
	if f.info.Types[left].IsNil() {
		left, right = right, left
	}
	if f.info.Types[right].IsNil() && f.inoutParameter(left) != nil {
		return atom(boolType, strconv.FormatBool(e.Op == token.NEQ))
	}
	return f.compare(f.value(left), e.Op, right)
}

// compare translates == or != with a left operand that has been translated already.
func (f *function) compare(x *expr, op token.Token, right ast.Expr) *expr {
	switch x.typ.kind {
	case kindArray, kindStruct, kindOpaque:
		f.refuse(right.Pos(), "comparing values of type %s is outside the subset",
			types.TypeString(f.info.TypeOf(right), (*types.Package).Name))
	case kindPointer:
		y := byteCount(0)
		if !f.info.Types[right].IsNil() {
			y = cast(uint64Type, f.value(right))
		}
		return binary(boolType, cast(uint64Type, x), op.String(), y)
	}
	return binary(boolType, x, op.String(), f.value(right))
}
