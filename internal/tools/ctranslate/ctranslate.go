// Package ctranslate turns the kernel's Go into C, so that an optimizing compiler can inline and vectorize it.
// docs/compiled-kernel.md says why.
//
// It works on the SSA form of package ssa, which has already settled Go's order of evaluation and its control flow.
// Each SSA value becomes a C variable, and each block a label. Types keep Go's layout for amd64, and arithmetic keeps
// Go's results to the bit. Unlike Go, the C checks no bounds and has no heap: every variable lives on the stack.
package ctranslate

import (
	_ "embed" // for the prelude
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"os"
	"strings"
	"unicode"

	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
	"golang.org/x/tools/go/types/typeutil"
)

//go:embed prelude.h
var prelude string

// Source says what to translate.
type Source struct {
	// Package is an import path, and Function the name of the function in it where translation starts.
	Package, Function string
	// HandWritten holds the C names of functions that are only to be declared, such as "bvh_Query_run".
	HandWritten []string
}

// translator is the state of one call of [Translate].
type translator struct {
	Source
	files *token.FileSet
	taken map[string]bool // names at file scope

	typeNames     typeutil.Map // by underlying type
	functionNames map[*ssa.Function]string
	queue         []*ssa.Function // named, and yet to be translated
	current       token.Pos       // of the function that is being translated

	types, prototypes, bodies strings.Builder
}

// Translate returns the C for a function and all that it reaches. It also declares struct arguments, the
// function's parameters as Go passes them to assembly, and void call(struct arguments *).
func Translate(source Source) (c string, err error) {
	root, err := load(source)
	if err != nil {
		return "", err
	}
	t := &translator{Source: source, files: root.Prog.Fset, taken: map[string]bool{}, functionNames: map[*ssa.Function]string{}}
	defer func() {
		switch r := recover().(type) {
		case nil:
		case refusal:
			err = r.error
		default:
			panic(r)
		}
	}()
	entry := t.entry(root)
	for len(t.queue) > 0 {
		next := t.queue[0]
		t.queue = t.queue[1:]
		t.function(next)
	}
	return strings.Join([]string{prelude, t.types.String(), t.prototypes.String(), t.bodies.String(), entry}, "\n"), nil
}

func load(source Source) (*ssa.Function, error) {
	config := &packages.Config{Mode: packages.LoadAllSyntax, Env: append(os.Environ(), "GOOS=linux", "GOARCH=amd64", "GOAMD64=v1", "CGO_ENABLED=0")}
	loaded, err := packages.Load(config, source.Package)
	for p := range packages.Postorder(loaded) {
		for _, e := range p.Errors {
			err = errors.Join(err, e)
		}
	}
	if err != nil {
		return nil, err
	}
	_, roots := ssautil.AllPackages(loaded, ssa.InstantiateGenerics)
	root := roots[0].Func(source.Function)
	if root == nil {
		return nil, fmt.Errorf("%s has no function %s", source.Package, source.Function)
	}
	return root, nil
}

func (t *translator) entry(root *ssa.Function) string {
	var fields, arguments []string
	for p := range root.Signature.Params().Variables() {
		fields, arguments = append(fields, t.typeName(p.Type())+" "+p.Name()+"_;"), append(arguments, "a->"+p.Name()+"_")
	}
	return fmt.Sprintf("struct arguments { %s };\nvoid call(struct arguments *a) { %s(%s); }\n",
		strings.Join(fields, " "), t.functionName(root), strings.Join(arguments, ", "))
}

// refusal is the panic that ends a translation.
type refusal struct{ error }

func (t *translator) refuse(at token.Pos, format string, args ...any) {
	panic(refusal{fmt.Errorf("%s: %s cannot be translated to C", t.files.Position(at), fmt.Sprintf(format, args...))})
}

// newName returns an unused C name that is made of the given parts.
func (t *translator) newName(parts ...string) string {
	base := strings.Map(func(r rune) rune {
		if r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
			return r
		}
		return '_'
	}, strings.Join(parts, "_"))
	name := base
	for n := 2; t.taken[name]; n++ {
		name = fmt.Sprintf("%s_%d", base, n)
	}
	t.taken[name] = true
	return name
}

// functionName returns "package_Function" or "package_Type_Method", and sees to it that the function is translated.
func (t *translator) functionName(f *ssa.Function) string {
	if name, ok := t.functionNames[f]; ok {
		return name
	}
	object := f.Object()
	if object == nil {
		t.refuse(f.Pos(), "a closure")
	}
	parts := []string{object.Pkg().Name(), object.Name()}
	if receiver := f.Signature.Recv(); receiver != nil {
		owner := receiver.Type()
		if pointer, ok := owner.(*types.Pointer); ok {
			owner = pointer.Elem()
		}
		parts = []string{object.Pkg().Name(), types.Unalias(owner).(*types.Named).Obj().Name(), object.Name()}
	}
	t.functionNames[f], t.queue = t.newName(parts...), append(t.queue, f)
	return t.functionNames[f]
}
