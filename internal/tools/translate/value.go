package translate

import (
	"go/ast"
	"go/types"
)

func (f *function) typeOf(e ast.Expr) *glslType { return f.resolve(f.info.TypeOf(e), e.Pos()) }

// referent returns the object that a plain or qualified identifier stands for, or else nil.
func (f *function) referent(e ast.Expr) types.Object {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return f.info.Uses[e]
	case *ast.SelectorExpr:
		return f.info.Uses[e.Sel]
	}
	return nil
}

// value translates an expression that has one value. If that is a pointer, it is a device pointer.
func (f *function) value(e ast.Expr) *expr {
	if known := f.info.Types[e]; known.Value != nil {
		return f.constant(e, f.constantType(known.Type, e.Pos()))
	}
	switch e := e.(type) {
	case *ast.ParenExpr:
		return f.value(e.X)
	case *ast.Ident, *ast.SelectorExpr, *ast.IndexExpr, *ast.StarExpr:
		return f.load(f.place(e), e.Pos())
	case *ast.UnaryExpr:
		return f.unaryOperation(e)
	case *ast.BinaryExpr:
		return f.binaryOperation(e)
	case *ast.CompositeLit:
		return f.composite(e)
	case *ast.CallExpr:
		return f.call(e)
	case *ast.FuncLit:
		f.refuse(e.Pos(), "closures are outside the subset")
	}
	f.refuse(e.Pos(), "%s is outside the subset", types.ExprString(e))
	return nil
}

// valueAs is like value where the type is known, which nil needs.
func (f *function) valueAs(typ *glslType, e ast.Expr) *expr {
	if f.info.Types[e].IsNil() {
		return f.zero(typ, e.Pos())
	}
	return f.value(e)
}

// count translates an index or a shift count, which may be a constant of any type.
func (f *function) count(e ast.Expr) *expr {
	if f.info.Types[e].Value == nil {
		return f.value(e)
	}
	if _, ok := e.(*ast.BasicLit); ok {
		return f.constant(e, intType)
	}
	return f.constant(e, uintType)
}

func (f *function) conversion(e *ast.CallExpr) *expr {
	to := f.typeOf(e)
	x := f.valueAs(to, e.Args[0])
	if x.typ != to && !to.isInteger() && to != floatType && to.kind != kindVector {
		f.refuse(e.Pos(), "converting %s to %s is outside the subset", x.typ.name, to.name)
	}
	return cast(to, x)
}
