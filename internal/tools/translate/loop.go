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

const loopAttributes = "#extension GL_EXT_control_flow_attributes : require"

func (f *function) forLoop(s *ast.ForStmt) {
	var init, setUp, post, body []string
	var condition *expr
	var again string
	f.nested(func() {
		init = f.capture(func() { f.statement(s.Init) })
		if s.Cond != nil {
			setUp = f.capture(func() { condition = f.value(s.Cond) })
		}
		post = f.nested(func() { f.statement(s.Post) })
		body = f.block(s.Body)
		if len(post) > 1 {
			again = f.claimFresh("again")
		}
	})

	// A clause that takes several statements moves to the top of the body, where continue still
	// reaches it.
	test := ""
	if condition != nil {
		test = condition.String()
		if len(setUp) > 0 || again != "" {
			exit := braces("if ("+unary("!", condition).String()+")", []string{"break;"})
			test, body = "", slices.Concat(setUp, exit, body)
		}
	}
	var before []string
	if len(init) > 1 || again != "" {
		before, init = init, nil
	}
	if again != "" {
		body = slices.Concat(braces("if ("+again+")", post), body)
		init, post = []string{"bool " + again + " = false;"}, []string{again + " = true;"}
	}

	loop := braces(loopHeader(clause(init), test, clause(post)), body)
	if len(before) > 0 {
		loop = braces("", slices.Concat(before, loop))
	}
	f.lines = append(f.lines, loop...)
}

// clause turns at most one statement into a clause of a for.
func clause(lines []string) string { return strings.TrimSuffix(strings.Join(lines, ""), ";") }

func loopHeader(init, test, post string) string {
	switch {
	case init != "" || post != "":
		return fmt.Sprintf("for (%s; %s; %s)", init, test, post)
	case test != "":
		return "while (" + test + ")"
	}
	return "while (true)"
}

// rangeLoop translates a range over an integer, an array or a pointer to an array.
func (f *function) rangeLoop(s *ast.RangeStmt) {
	if s.Tok == token.ASSIGN {
		f.refuse(s.Pos(), "a range loop must declare its variables")
	}
	limit, array, fixed := f.rangeOperand(s)

	var key, value *variable
	var body []string
	firstWrite := len(f.written)
	f.nested(func() {
		if name := definedName(s.Key); name != nil {
			key = f.declare(name, limit.typ)
		}
		if name := definedName(s.Value); name != nil {
			value = f.declare(name, array.code.typ.element)
		}
		body = f.block(s.Body)
	})

	// Go evaluates the operand once and counts in private, whatever the body assigns to.
	changed := f.written[firstWrite:]
	for _, e := range fixed {
		if e.hasCall() || e.touches(changed...) || e.typ.kind == kindArray && e.callee != "" {
			f.spill(e, "ranged")
		}
	}
	var counter string
	var start []string
	if key != nil && !changed.overlap(location{root: key}) {
		counter = key.name
	} else {
		counter = f.claimFresh("counter")
		if key != nil {
			start = append(start, fmt.Sprintf("%s %s = %s;", key.typ.name, key.name, counter))
		}
	}
	i := atom(limit.typ, counter)
	if value != nil {
		current := element(array.code, i)
		if array.onDevice() {
			current = f.fromStored(current)
		}
		start = append(start, fmt.Sprintf("%s %s = %v;", value.typ.name, value.name, current))
	}
	init := fmt.Sprintf("%s %v = %v", i.typ.name, i, f.zero(i.typ, s.Pos()))
	header := loopHeader(init, binary(boolType, i, "<", limit).String(), counter+"++")
	if limit.typ == uintType && f.info.Types[s.X].Value != nil { // it is there to give its body one call site
		header = "[[dont_unroll]] " + header
	}
	f.emitBlock(header, slices.Concat(start, body))
}

// rangeOperand returns the number of rounds, the array if the loop takes its elements, and the
// parts of those that must keep their values while the loop runs.
func (f *function) rangeOperand(s *ast.RangeStmt) (limit *expr, array place, fixed []*expr) {
	if _, isInteger := f.info.TypeOf(s.X).Underlying().(*types.Basic); isInteger {
		limit = f.value(s.X)
		return limit, place{}, []*expr{limit}
	}
	p := f.container(s.X)
	if p.code.typ.kind != kindArray {
		f.refuse(s.X.Pos(), "a range loop takes an integer or an array")
	}
	limit = atom(intType, strconv.FormatInt(p.code.typ.length, 10))
	switch {
	case definedName(s.Value) == nil:
		f.discard(p.code)
		return limit, place{}, nil
	case isPointer(f.info.TypeOf(s.X)): // not copied, so the loop sees what the body stores
		f.load(p, s.X.Pos())
		return limit, p, p.operands
	}
	array = place{code: f.load(p, s.X.Pos()), temporary: true}
	return limit, array, []*expr{array.code}
}

// definedName returns the identifier of a range variable, or nil if it is absent or blank.
func definedName(e ast.Expr) *ast.Ident {
	if name, ok := e.(*ast.Ident); ok && name.Name != "_" {
		return name
	}
	return nil
}
