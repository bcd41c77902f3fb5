package translate

import "strings"

// GLSL's levels of precedence, loosest first. Unlike Go, it puts the shifts below + and the bitwise
// operators below the comparisons.
const (
	precOr = iota
	precAnd
	precBitOr
	precBitXor
	precBitAnd
	precEquality
	precRelation
	precShift
	precSum
	precProduct
	precUnary
	precPostfix
)

var precedences = map[string]int{
	"||": precOr, "&&": precAnd, "|": precBitOr, "^": precBitXor, "&": precBitAnd,
	"==": precEquality, "!=": precEquality,
	"<": precRelation, "<=": precRelation, ">": precRelation, ">=": precRelation,
	"<<": precShift, ">>": precShift, "+": precSum, "-": precSum,
	"*": precProduct, "/": precProduct, "%": precProduct,
}

// expr is a GLSL expression. It is printed late, because an operand may yet be replaced by the name
// of a temporary.
type expr struct {
	typ        *glslType // nil for a call that has no single result
	precedence int
	operands   []*expr
	print      func() string
	callee     string // of a function call

	// What the node itself does, apart from its operands.
	isCall        bool // Go fixes the order of calls, and of && and ||
	reads, writes locations
}

func (e *expr) String() string { return e.print() }

// within prints e for a position that needs at least the given precedence.
func (e *expr) within(precedence int) string {
	if e.precedence < precedence {
		return "(" + e.print() + ")"
	}
	return e.print()
}

// walk visits e and everything under it.
func (e *expr) walk(visit func(*expr)) {
	visit(e)
	for _, operand := range e.operands {
		operand.walk(visit)
	}
}

func node(typ *glslType, precedence int, text func() string, operands ...*expr) *expr {
	return &expr{typ: typ, precedence: precedence, print: text, operands: operands}
}

func atom(typ *glslType, text string) *expr {
	return node(typ, precPostfix, func() string { return text })
}

// wrap returns a new node that prints as e does.
func wrap(e *expr) *expr { return node(e.typ, e.precedence, e.String, e) }

func unary(op string, x *expr) *expr {
	// An operand that is unary itself gets parentheses, or -(-x) would become a decrement.
	return node(x.typ, precUnary, func() string { return op + x.within(precPostfix) }, x)
}

func binary(typ *glslType, x *expr, op string, y *expr) *expr {
	p := precedences[op]
	return node(typ, p, func() string { return x.within(p) + " " + op + " " + y.within(p+1) }, x, y)
}

func member(typ *glslType, x *expr, name string) *expr {
	return node(typ, precPostfix, func() string { return x.within(precPostfix) + "." + name }, x)
}

func element(array, index *expr) *expr {
	text := func() string { return array.within(precPostfix) + "[" + index.String() + "]" }
	return node(array.typ.element, precPostfix, text, array, index)
}

func apply(typ *glslType, name string, args ...*expr) *expr {
	call := node(typ, precPostfix, func() string {
		texts := make([]string, len(args))
		for i, arg := range args {
			texts[i] = arg.String()
		}
		return name + "(" + strings.Join(texts, ", ") + ")"
	}, args...)
	call.callee = name
	return call
}

func construct(typ *glslType, args ...*expr) *expr { return apply(typ, typ.name, args...) }

// cast converts x to typ, if that is not its type already.
func cast(typ *glslType, x *expr) *expr {
	if x.typ == typ {
		return x
	}
	return construct(typ, x)
}
