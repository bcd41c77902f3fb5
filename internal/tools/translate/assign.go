package translate

import (
	"go/ast"
	"go/token"
	"slices"
)

// target is the left side of an assignment: a place, a new variable, or the blank identifier.
type target struct {
	typ     *glslType // nil for the blank identifier
	place   place
	defines *ast.Ident
}

func (t target) isPlace() bool { return t.place.code != nil }

// holds recognises x = x, which is what returning a named result comes to.
func (t target) holds(value *expr) bool {
	return !value.hasCall() && t.place.code.String() == value.String()
}

func (f *function) target(e ast.Expr) target {
	if name, ok := ast.Unparen(e).(*ast.Ident); ok {
		if name.Name == "_" {
			return target{}
		}
		if object := f.info.Defs[name]; object != nil {
			return target{typ: f.resolve(object.Type(), name.Pos()), defines: name}
		}
	}
	p := f.place(e)
	return target{typ: p.code.typ, place: p}
}

func (f *function) declareVariables(decl *ast.GenDecl) {
	for _, spec := range decl.Specs {
		spec, ok := spec.(*ast.ValueSpec)
		if !ok {
			continue // A type is declared where it is first used.
		}
		f.pending = nil
		var targets []target
		for _, name := range spec.Names {
			targets = append(targets, f.target(name))
		}
		if len(spec.Values) > 0 {
			f.assign(targets, spec.Values)
			continue
		}
		for _, t := range targets {
			switch {
			case t.typ == nil:
			case t.typ.kind == kindOpaque:
				f.emit("%s %s;", t.typ.name, f.declare(t.defines, t.typ).name)
			default:
				f.store(t, f.zero(t.typ, spec.Pos()))
			}
		}
	}
}

func (f *function) assignment(s *ast.AssignStmt) {
	if s.Tok != token.ASSIGN && s.Tok != token.DEFINE {
		f.update(s)
		return
	}
	var targets []target
	for _, e := range s.Lhs {
		targets = append(targets, f.target(e))
	}
	f.assign(targets, s.Rhs)
}

func (f *function) assign(targets []target, sources []ast.Expr) {
	if len(sources) < len(targets) {
		f.assignResults(targets, sources[0])
		return
	}
	values := make([]*expr, len(sources))
	for i, source := range sources {
		values[i] = f.valueAs(targets[i].typ, source)
	}
	f.storeAll(targets, values)
}

// storeAll assigns in parallel: whatever an earlier store would disturb is evaluated beforehand.
func (f *function) storeAll(targets []target, values []*expr) {
	var stored locations
	for i, t := range targets {
		for _, e := range append(slices.Clone(t.place.operands), values[i]) {
			if e.touches(stored...) {
				f.spill(e, "tmp")
			}
		}
		if t.isPlace() && !t.holds(values[i]) {
			stored = append(stored, t.place.location)
		}
	}
	for i, t := range targets {
		f.store(t, values[i])
	}
}

func (f *function) store(t target, value *expr) {
	switch {
	case t.defines != nil:
		f.emit("%s %s = %v;", t.typ.name, f.declare(t.defines, t.typ).name, value)
	case !t.isPlace():
		f.discard(value)
	case !t.holds(value):
		if t.place.onDevice() {
			value = f.toStored(value)
		}
		f.emit("%v = %v;", t.place.code, value)
		f.written = append(f.written, t.place.location)
	}
}

// assignResults assigns the several results of a call.
func (f *function) assignResults(targets []target, source ast.Expr) {
	call := f.invokeTuple(source)

	// The targets can be the out arguments themselves, if the order of copying out cannot matter.
	taken := slices.Clone(call.reads)
	for _, t := range targets {
		if !t.isPlace() {
			continue
		}
		if len(t.place.operands) > 0 || taken.overlap(t.place.location) {
			f.storeAll(targets, f.receive(call, source))
			return
		}
		taken = append(taken, t.place.location)
	}

	results := make([]*expr, len(targets))
	for i, t := range targets {
		switch {
		case t.defines != nil:
			results[i] = f.declare(t.defines, t.typ).place().code
			f.emit("%s %v;", t.typ.name, results[i])
		case t.isPlace():
			results[i] = t.place.code
			f.written = append(f.written, t.place.location)
		default:
			results[i] = f.scratch(f.resultTypes(source)[i], "unused")
		}
	}
	f.emitCall(call, results)
}

// update translates x op= y.
func (f *function) update(s *ast.AssignStmt) {
	typ := f.typeOf(s.Lhs[0])
	p := f.place(s.Lhs[0])
	old := f.load(p, s.Pos())
	// The operators and their assigning forms are declared in the same order.
	op, helper, y := f.operation(typ, s.Tok-token.ADD_ASSIGN+token.ADD, s.Rhs[0])
	f.written = append(f.written, p.location)
	if helper == "" {
		f.emit("%v %s= %v;", p.code, op, y)
		return
	}
	for _, operand := range p.operands { // about to be written out twice
		if operand.hasCall() {
			f.spill(operand, "tmp")
		}
	}
	f.emit("%v = %v;", p.code, apply(typ, helper, old, y))
}

func (f *function) increment(s *ast.IncDecStmt) {
	f.typeOf(s.X) // The int of a range loop takes no arithmetic.
	p := f.place(s.X)
	f.emit("%v%v;", f.load(p, s.Pos()), s.Tok)
	f.written = append(f.written, p.location)
}
