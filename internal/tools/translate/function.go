package translate

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// function is the state of translating the body of one instance.
type function struct {
	*translator
	*instance
	info     *types.Info
	comments []*ast.CommentGroup

	variables      map[types.Object]*variable
	localConstants map[constantUse]string
	scopes         []map[string]bool // GLSL names, outermost first
	everNamed      map[string]bool

	prologue []string
	lines    []string // of the innermost block

	pending  []*expr   // see order.go
	accessed locations // all that has been read
	written  locations // all that has been written, in order
}

// define returns the GLSL definition of an instance, and notes its effects there.
func (t *translator) define(in *instance, fn *types.Func) string {
	decl := t.declaration(fn)
	f := &function{
		translator: t, instance: in, info: decl.info, comments: decl.file.Comments,
		variables:      map[types.Object]*variable{},
		localConstants: map[constantUse]string{},
		scopes:         []map[string]bool{{}},
		everNamed:      map[string]bool{},
	}
	header := f.header(fn)
	f.statements(decl.syntax.Body.List, decl.syntax.Body.Lbrace)
	if last := len(f.lines) - 1; last >= 0 && f.lines[last] == "return;" {
		f.lines = f.lines[:last]
	}
	f.zeroResults(fn)

	in.readsDevice = f.accessed.overlap(deviceMemory)
	for _, l := range f.written {
		if l.root == nil || l.root.inout {
			in.writes = in.writes.with(l)
		}
	}
	return strings.Join(slices.Concat(commentLines(decl.doc), braces(header, slices.Concat(f.prologue, f.lines))), "\n")
}

// header names the parameters and results. Several results become out parameters.
func (f *function) header(fn *types.Func) string {
	bind := func(v *variable, object *types.Var, fallback string) string {
		name := object.Name()
		if name == "" || name == "_" {
			name = fallback
		}
		v.name = f.claimLocal(name)
		f.variables[object] = v
		return v.typ.name + " " + v.name
	}
	var list []string
	for i, param := range parameters(fn) {
		text := bind(f.params[i], param, "unused")
		if f.params[i].inout {
			text = "inout " + text
		}
		list = append(list, text)
	}
	returns := "void"
	for i, v := range f.results {
		text := bind(v, fn.Signature().Results().At(i), fmt.Sprint("result", i))
		if len(f.results) == 1 {
			returns = v.typ.name
		} else {
			list = append(list, "out "+text)
		}
	}
	return fmt.Sprintf("%s %s(%s)", returns, f.name, strings.Join(list, ", "))
}

// zeroResults gives their initial value to the named results that the body uses as variables.
func (f *function) zeroResults(fn *types.Func) {
	for _, v := range f.results {
		if !v.mentioned {
			continue
		}
		line := fmt.Sprintf("%s = %v;", v.name, f.zero(v.typ, fn.Pos()))
		if len(f.results) == 1 {
			line = v.typ.name + " " + line
		}
		f.prologue = append(f.prologue, line)
	}
}

// declare makes a variable for the identifier that defines it.
func (f *function) declare(name *ast.Ident, typ *glslType) *variable {
	v := &variable{name: f.claimLocal(name.Name), typ: typ}
	f.variables[f.info.Defs[name]] = v
	return v
}

func (f *function) emit(format string, args ...any) {
	f.lines = append(f.lines, fmt.Sprintf(format, args...))
}

func (f *function) emitBlock(header string, body []string) {
	f.lines = append(f.lines, braces(header, body)...)
}

// capture returns the lines that work emits, instead of adding them to the current block.
func (f *function) capture(work func()) []string {
	lines, pending := f.lines, f.pending
	f.lines, f.pending = nil, nil
	work()
	captured := f.lines
	f.lines, f.pending = lines, pending
	return captured
}

// nested is like capture, for lines that will have a scope of their own.
func (f *function) nested(work func()) []string {
	f.scopes = append(f.scopes, map[string]bool{})
	lines := f.capture(work)
	f.scopes = f.scopes[:len(f.scopes)-1]
	return lines
}

func braces(header string, body []string) []string {
	lines := []string{strings.TrimSpace(header + " {")}
	for _, line := range body {
		lines = append(lines, indent(line))
	}
	return append(lines, "}")
}

func indent(text string) string {
	const step = "    "
	if text == "" {
		return ""
	}
	return step + strings.ReplaceAll(text, "\n", "\n"+step)
}
