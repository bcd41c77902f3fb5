package translate

import (
	"go/token"
	"slices"
)

// Go evaluates the calls of a statement from left to right; GLSL promises less, and a keyed literal
// even moves its operands about. So the reads and calls that a statement has met but not yet
// emitted are kept in function.pending, under one rule: they all commute. A newcomer that would
// break the rule first sends the calls in its way into temporaries.

// location is a part of a variable or, when root is nil, anywhere in device memory.
type location struct {
	root *variable
	path []int // field numbers and array indices
}

// anyIndex stands in a path for an index that is not constant.
const anyIndex = -1

var deviceMemory = location{}

// inner returns the location of a field or element of l.
func (l location) inner(steps ...int) location {
	if l.root == nil {
		return l
	}
	return location{l.root, slices.Concat(l.path, steps)}
}

func (l location) overlaps(m location) bool {
	for i := range min(len(l.path), len(m.path)) {
		if a, b := l.path[i], m.path[i]; a != b && a != anyIndex && b != anyIndex {
			return false
		}
	}
	return l.root == m.root
}

type locations []location

func (ls locations) overlap(others ...location) bool {
	return slices.ContainsFunc(ls, func(l location) bool { return slices.ContainsFunc(others, l.overlaps) })
}

func (ls locations) with(l location) locations {
	if slices.ContainsFunc(ls, func(m location) bool { return l.root == m.root && slices.Equal(l.path, m.path) }) {
		return ls
	}
	return append(ls, l)
}

// effects returns all that evaluating e reads and writes.
func (e *expr) effects() (reads, writes locations) {
	e.walk(func(part *expr) {
		reads = append(reads, part.reads...)
		writes = append(writes, part.writes...)
	})
	return reads, writes
}

func (e *expr) hasCall() bool { return e.isCall || slices.ContainsFunc(e.operands, (*expr).hasCall) }

// touches reports whether e reads or writes any of the locations.
func (e *expr) touches(ls ...location) bool {
	reads, writes := e.effects()
	return reads.overlap(ls...) || writes.overlap(ls...)
}

// spill evaluates e now, into a temporary that takes its place wherever it is an operand.
func (f *function) spill(e *expr, hint string) {
	name := f.claimFresh(hint)
	f.emit("%s %s = %v;", e.typ.name, name, e)
	e.settle()
	*e = *atom(e.typ, name)
}

// settle notes that e has been emitted, so that nothing waits for it any longer.
func (e *expr) settle() {
	e.walk(func(part *expr) { part.isCall, part.reads, part.writes = false, nil, nil })
}

// discard evaluates e for its effects only.
func (f *function) discard(e *expr) {
	if _, writes := e.effects(); len(writes) > 0 {
		f.emit("%v;", e)
	}
	e.settle()
}

// finishWrites spills those of the given calls that write to any of the locations.
func (f *function) finishWrites(pending []*expr, ls ...location) {
	for _, earlier := range pending {
		if _, writes := earlier.effects(); earlier.isCall && writes.overlap(ls...) {
			f.spill(earlier, "tmp")
		}
	}
}

// sequenceRead adds a plain read to the statement.
func (f *function) sequenceRead(e *expr, from location) *expr {
	f.finishWrites(f.pending, from)
	e.reads = locations{from}
	f.accessed = f.accessed.with(from)
	f.pending = append(f.pending, e)
	return e
}

// sequenceCall adds a call to the statement. What has been pending since mark is its arguments.
func (f *function) sequenceCall(call *expr, mark int, pos token.Pos) *expr {
	// An inout argument must be copied in after the other arguments have changed it.
	f.finishWrites(f.pending[mark:], call.reads...)
	f.pending = f.pending[:mark]
	call.isCall = true
	for _, l := range call.reads {
		f.accessed = f.accessed.with(l)
	}
	f.written = append(f.written, call.writes...)

	reads, writes := call.effects()
	if overtakes := f.makeWay(reads, writes, pos); overtakes && call.typ != nil {
		f.spill(call, "tmp")
	}
	f.pending = append(f.pending, call)
	return call
}

// makeWay spills the pending calls that must come before one with the given effects.
//
// Go does not say whether a plain read comes before or after a call to its right. Where the call
// changes that very variable, the statement is refused. Device memory is not tracked finely enough
// for that, so there makeWay reports that the call must overtake the read, as it does in Go's compiler.
func (f *function) makeWay(reads, writes locations, pos token.Pos) (overtakes bool) {
	f.finishWrites(f.pending, reads...)
	for _, earlier := range f.pending {
		switch {
		case earlier.isCall && earlier.touches(writes...):
			f.spill(earlier, "tmp")
		case !earlier.reads.overlap(writes...):
		case earlier.reads[0].root == nil:
			overtakes = true
		default:
			f.refuse(pos, "this call changes %v, which the statement also reads, and Go leaves the order open", earlier)
		}
	}
	return overtakes
}

// shortCircuit translates && or ||. If the right operand needs statements of its own, they go
// under an if.
func (f *function) shortCircuit(left func() *expr, op string, right func() *expr, pos token.Pos) *expr {
	mark := len(f.pending)
	x := left()
	var y *expr
	firstWrite := len(f.written)
	lines := f.nested(func() { y = right() })
	if len(lines) == 0 {
		return f.sequenceCall(binary(boolType, x, op, y), mark, pos)
	}

	f.pending = f.pending[:mark]
	f.makeWay(f.accessed, f.written[firstWrite:], pos)
	f.spill(x, "holds")
	undecided := x
	if op == "||" {
		undecided = unary("!", x)
	}
	f.emitBlock("if ("+undecided.String()+")", append(lines, x.String()+" = "+y.String()+";"))
	return x
}
