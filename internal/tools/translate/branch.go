package translate

import (
	"go/ast"
	"go/token"
	"slices"
)

// arm is one link of a chain of if and else.
type arm struct {
	setUp     []string // what must run before the condition
	condition *expr    // nil for the final else
	body      []string
}

// ifChain translates an if statement whose init statement has been emitted.
func (f *function) ifChain(s *ast.IfStmt) []arm {
	var arms []arm
	var init ast.Stmt
	for {
		var a arm
		a.setUp = f.capture(func() {
			f.statement(init)
			a.condition = f.value(s.Cond)
		})
		a.body = f.block(s.Body)
		arms = append(arms, a)

		switch rest := s.Else.(type) {
		case *ast.IfStmt:
			s, init = rest, rest.Init
		case *ast.BlockStmt:
			return append(arms, arm{body: f.block(rest)})
		default:
			return arms
		}
	}
}

func (f *function) emitChain(arms []arm) { f.lines = append(f.lines, chain(arms)...) }

func chain(arms []arm) []string {
	if len(arms) == 0 {
		return nil
	}
	first := arms[0]
	if first.condition == nil {
		return braces("", first.body)
	}
	lines := slices.Concat(first.setUp, braces("if ("+first.condition.String()+")", first.body))
	if len(arms) == 1 {
		return lines
	}
	rest := chain(arms[1:])
	if len(arms[1].setUp) > 0 {
		rest = braces("", rest)
	}
	lines[len(lines)-1] += " else " + rest[0]
	return append(lines, rest[1:]...)
}

func (f *function) switchStatement(s *ast.SwitchStmt) {
	f.statement(s.Init)
	var clauses []*ast.CaseClause
	allConstant := true
	for _, clause := range s.Body.List {
		clause := clause.(*ast.CaseClause)
		clauses = append(clauses, clause)
		for _, e := range clause.List {
			allConstant = allConstant && f.info.Types[e].Value != nil
		}
	}
	var tag *expr
	if s.Tag != nil {
		tag = f.value(s.Tag)
		if tag.typ.isInteger() && allConstant && len(clauses) > 0 {
			f.nativeSwitch(tag, clauses)
			return
		}
		f.spill(tag, "tag")
	}

	lines := chain(f.switchChain(tag, clauses))
	if slices.ContainsFunc(clauses, breaksOut) {
		// Unlike a loop that runs once, a switch catches break and lets continue through.
		lines = braces("switch (0)", braces("default:", lines))
	}
	f.lines = append(f.lines, lines...)
}

func (f *function) clauseBody(clause *ast.CaseClause) []string {
	return f.nested(func() { f.statements(clause.Body, clause.Colon) })
}

func (f *function) nativeSwitch(tag *expr, clauses []*ast.CaseClause) {
	f.emit("switch (%v) {", tag)
	for _, clause := range clauses {
		label := "default:"
		for i, e := range clause.List {
			if i > 0 {
				f.emit("%s", label)
			}
			label = "case " + f.value(e).String() + ":"
		}
		body := f.clauseBody(clause)
		if !endsInJump(clause.Body) {
			body = append(body, "break;")
		}
		f.emitBlock(label, body)
	}
	f.emit("}")
}

// switchChain translates the clauses of a switch that GLSL cannot express. tag may be nil.
func (f *function) switchChain(tag *expr, clauses []*ast.CaseClause) []arm {
	var arms, otherwise []arm
	for _, clause := range clauses {
		if clause.List == nil {
			otherwise = []arm{{body: f.clauseBody(clause)}}
			continue
		}
		var a arm
		a.setUp = f.capture(func() { a.condition = f.matchesAny(tag, clause.List) })
		a.body = f.clauseBody(clause)
		arms = append(arms, a)
	}
	return append(arms, otherwise...)
}

func (f *function) matchesAny(tag *expr, cases []ast.Expr) *expr {
	last := cases[len(cases)-1]
	matchesLast := func() *expr {
		if tag == nil {
			return f.value(last)
		}
		return f.compare(tag, token.EQL, last)
	}
	if len(cases) == 1 {
		return matchesLast()
	}
	return f.shortCircuit(func() *expr { return f.matchesAny(tag, cases[:len(cases)-1]) }, "||", matchesLast, last.Pos())
}

func endsInJump(list []ast.Stmt) bool {
	if len(list) == 0 {
		return false
	}
	switch list[len(list)-1].(type) {
	case *ast.ReturnStmt, *ast.BranchStmt:
		return true
	}
	return false
}

// breaksOut reports whether a clause has a break that leaves its own switch.
func breaksOut(clause *ast.CaseClause) bool {
	found := false
	ast.Inspect(clause, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.ForStmt, *ast.RangeStmt, *ast.SwitchStmt:
			return false
		case *ast.BranchStmt:
			found = found || n.Tok == token.BREAK
		}
		return true
	})
	return found
}
