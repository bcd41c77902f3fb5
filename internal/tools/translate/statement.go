package translate

import (
	"go/ast"
	"go/token"
)

// statements translates a list that begins after the position start.
func (f *function) statements(list []ast.Stmt, start token.Pos) {
	for _, s := range list {
		if isConstantDeclaration(s) {
			start = f.lineEnd(s.End())
			continue
		}
		f.emitGap(start, s.Pos())
		f.statement(s)
		start = s.End()
	}
	f.emitGap(start, f.lineEnd(start))
}

// isConstantDeclaration recognises the statements that localConstant moves, with their comments.
func isConstantDeclaration(s ast.Stmt) bool {
	declaration, ok := s.(*ast.DeclStmt)
	return ok && declaration.Decl.(*ast.GenDecl).Tok == token.CONST
}

func (f *function) block(b *ast.BlockStmt) []string {
	return f.nested(func() { f.statements(b.List, b.Lbrace) })
}

func (f *function) statement(s ast.Stmt) {
	f.pending = nil
	switch s := s.(type) {
	case nil, *ast.EmptyStmt:
	case *ast.BlockStmt:
		f.emitBlock("", f.block(s))
	case *ast.DeclStmt:
		f.declareVariables(s.Decl.(*ast.GenDecl))
	case *ast.AssignStmt:
		f.assignment(s)
	case *ast.IncDecStmt:
		f.increment(s)
	case *ast.ExprStmt:
		switch {
		case f.isPrefetch(s.X):
		case f.isTuple(s.X):
			f.tuple(s.X)
		default:
			f.emit("%v;", f.value(s.X))
		}
	case *ast.ReturnStmt:
		f.returnStatement(s)
	case *ast.IfStmt:
		f.statement(s.Init)
		f.emitChain(f.ifChain(s))
	case *ast.SwitchStmt:
		f.switchStatement(s)
	case *ast.ForStmt:
		f.forLoop(s)
	case *ast.RangeStmt:
		f.rangeLoop(s)
	case *ast.BranchStmt:
		if s.Label != nil || s.Tok == token.FALLTHROUGH {
			f.refuse(s.Pos(), "labels, goto and fallthrough are outside the subset")
		}
		f.emit("%v;", s.Tok)
	case *ast.LabeledStmt:
		f.refuse(s.Pos(), "labels, goto and fallthrough are outside the subset")
	default:
		f.refuse(s.Pos(), "this statement is outside the subset")
	}
	f.pending = nil
}

func (f *function) returnStatement(s *ast.ReturnStmt) {
	if len(s.Results) == 0 {
		for _, v := range f.results {
			v.mentioned = true
		}
	}
	switch {
	case len(f.results) == 1 && len(s.Results) == 0:
		f.emit("return %s;", f.results[0].name)
	case len(f.results) == 1:
		f.emit("return %v;", f.valueAs(f.results[0].typ, s.Results[0]))
	case len(s.Results) == 0:
		f.emit("return;")
	default:
		targets := make([]target, len(f.results))
		for i, v := range f.results {
			targets[i] = target{place: v.place(), typ: v.typ}
		}
		f.assign(targets, s.Results)
		f.emit("return;")
	}
}
