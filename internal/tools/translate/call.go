package translate

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"
)

// argument is a value, or the local that an inout parameter stands for.
type argument struct {
	code  *expr
	local *location
}

// call translates a call that has at most one result, or a conversion.
func (f *function) call(e *ast.CallExpr) *expr {
	if f.info.Types[e.Fun].IsType() {
		return f.conversion(e)
	}
	if builtin, ok := f.referent(e.Fun).(*types.Builtin); ok {
		return f.builtin(e, builtin.Name())
	}
	return f.invoke(e)
}

func (f *function) builtin(e *ast.CallExpr, name string) *expr {
	if name != "min" && name != "max" {
		f.refuse(e.Pos(), "this use of %s is outside the subset", name)
	}
	typ, mark := f.typeOf(e), len(f.pending)
	result := f.value(e.Args[0])
	for _, arg := range e.Args[1:] {
		result = apply(typ, name, result, f.value(arg))
	}
	return f.sequenceCall(wrap(result), mark, e.Pos())
}

// invoke translates a call of a declared function. If it has several results, the out arguments
// that take them are still to be added: see [function.emitCall].
func (f *function) invoke(e *ast.CallExpr) *expr {
	fn := typeutil.StaticCallee(f.info, e)
	if fn == nil {
		f.refuse(e.Pos(), "calls through function values and interfaces are outside the subset")
	}
	fn = fn.Origin()
	if fn.Signature().Variadic() {
		f.refuse(e.Pos(), "variadic function %s is outside the subset", fn.Name())
	}
	mark := len(f.pending)
	args := f.arguments(e, fn)
	if result := f.resourceCall(e, fn, args); result != nil {
		return f.sequenceCall(result, mark, e.Pos())
	}

	codes, local := make([]*expr, len(args)), make([]bool, len(args))
	var reads locations
	for i, arg := range args {
		codes[i], local[i] = arg.code, arg.local != nil
		if local[i] {
			if reads.overlap(*arg.local) {
				f.refuse(e.Pos(), "%s is passed twice by pointer, and inout would make two copies of it", arg.local.root.name)
			}
			reads = append(reads, *arg.local)
		}
	}
	callee := f.instantiate(fn, local, e.Pos())
	call := callee.apply(codes)
	call.reads = reads
	if callee.readsDevice {
		call.reads = append(call.reads, deviceMemory)
	}
	for _, l := range callee.writes {
		if l.root != nil {
			l = args[slices.Index(callee.params, l.root)].local.inner(l.path...)
		}
		call.writes = append(call.writes, l)
	}
	return f.sequenceCall(call, mark, e.Pos())
}

// arguments translates the receiver, if any, and the arguments.
func (f *function) arguments(e *ast.CallExpr, fn *types.Func) []argument {
	var args []argument
	if selector, ok := ast.Unparen(e.Fun).(*ast.SelectorExpr); ok && f.info.Selections[selector] != nil {
		args = append(args, f.receiver(selector, fn))
	}
	if len(e.Args) == 1 && f.isTuple(e.Args[0]) {
		for _, result := range f.tuple(e.Args[0]) {
			args = append(args, argument{code: result})
		}
		return args
	}
	params := f.info.TypeOf(e.Fun).(*types.Signature).Params()
	for i, arg := range e.Args {
		switch typ := params.At(i).Type(); {
		case f.info.Types[arg].IsNil():
			args = append(args, argument{code: f.zero(f.resolve(typ, arg.Pos()), arg.Pos())})
		case isPointer(typ):
			args = append(args, f.byPointer(f.pointee(arg), arg.Pos()))
		default:
			args = append(args, argument{code: f.value(arg)})
		}
	}
	return args
}

func (f *function) receiver(e *ast.SelectorExpr, method *types.Func) argument {
	selection := f.info.Selections[e]
	if selection.Kind() != types.MethodVal {
		f.refuse(e.Pos(), "method expressions are outside the subset")
	}
	if f.info.Types[e.X].Value != nil {
		return argument{code: f.value(e.X)}
	}
	path := selection.Index()
	p := f.follow(f.container(e.X), path[:len(path)-1], e.Pos())
	if p.code.typ.kind == kindPointer { // embedded
		p = dereference(f.load(p, e.Pos()))
	}
	if isPointer(method.Signature().Recv().Type()) {
		return f.byPointer(p, e.Pos())
	}
	return argument{code: f.load(p, e.Pos())}
}

func (f *function) byPointer(p place, pos token.Pos) argument {
	if p.onDevice() {
		return argument{code: f.address(p, pos)}
	}
	return argument{code: p.code, local: &p.location}
}

func (f *function) isTuple(e ast.Expr) bool {
	tuple, ok := f.info.TypeOf(e).(*types.Tuple)
	return ok && tuple.Len() > 1
}

// invokeTuple is [function.invoke] for an expression that has several values.
func (f *function) invokeTuple(e ast.Expr) *expr {
	call, ok := ast.Unparen(e).(*ast.CallExpr)
	if !ok {
		f.refuse(e.Pos(), "%s is outside the subset", types.ExprString(e))
	}
	return f.invoke(call)
}

// tuple emits a call that has several results, and returns the temporaries that hold them.
func (f *function) tuple(e ast.Expr) []*expr { return f.receive(f.invokeTuple(e), e) }

func (f *function) receive(call *expr, e ast.Expr) []*expr {
	var results []*expr
	for _, typ := range f.resultTypes(e) {
		results = append(results, f.scratch(typ, "tmp"))
	}
	f.emitCall(call, results)
	return results
}

func (f *function) resultTypes(call ast.Expr) []*glslType {
	var list []*glslType
	for result := range f.info.TypeOf(call).(*types.Tuple).Variables() {
		list = append(list, f.resolve(result.Type(), call.Pos()))
	}
	return list
}

// scratch declares a temporary that has no value yet.
func (f *function) scratch(typ *glslType, hint string) *expr {
	name := f.claimFresh(hint)
	f.emit("%s %s;", typ.name, name)
	return atom(typ, name)
}

// emitCall completes a call with its out arguments and emits it.
func (f *function) emitCall(call *expr, results []*expr) {
	f.emit("%v;", apply(nil, call.callee, slices.Concat(call.operands, results)...))
	call.settle()
}
