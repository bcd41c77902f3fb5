// Package translate turns a subset of Go into GLSL, so that the kernel is written once and runs on
// both machines. docs/kernel-language.md defines the subset.
//
// Translation starts at the roots and takes in whatever they reach. Types become [glslType] values,
// each function body is walked once for every mix of local and device pointers that it is called
// with, and expressions become trees ([expr]) that are printed when their statement is complete.
// Until then any part can still move into a temporary, which is how order.go keeps Go's order of
// evaluation.
package translate

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// Output is the GLSL for a set of roots. A shader includes Types, then declares the opaque types
// and hand-written functions that directives name, then includes Functions.
type Output struct {
	// Types holds the constants, structs and buffer references.
	Types string
	// Functions holds the functions, callees first.
	Functions string
	// Layouts describes every struct that a device pointer can reach.
	Layouts []Layout
}

// translator is the state of one call of [Program.Translate].
type translator struct {
	*Program

	globals     map[string]bool // names taken at file scope
	objectNames map[types.Object]string

	typesByName map[string]*glslType
	declared    []*glslType // structs and pointers, in order of first use
	rootTypes   []*glslType

	constants     map[constantUse]string
	constantDecls map[string]string // by GLSL name

	instances map[instanceKey]*instance
	active    map[*types.Func]bool // functions whose translation has begun and not ended
	helpers   map[string]bool
	functions []string
}

// Translate returns the GLSL for the roots and all that they reach. Go outside the subset gives
// an [*Error].
//
// A root is "package.Function" or "package.Type.Method". Its pointer parameters are device pointers,
// except those to opaque types and those listed after a colon, which are inout: "bsdf.BSDF.Sample:b,rng".
// A root may also name a type or a constant that only hand-written GLSL uses. Such a type may hold bools, if the
// host never reads or writes it.
func (p *Program) Translate(roots ...string) (*Output, error) {
	t := &translator{
		Program:       p,
		globals:       map[string]bool{},
		objectNames:   map[types.Object]string{},
		typesByName:   map[string]*glslType{},
		constants:     map[constantUse]string{},
		constantDecls: map[string]string{},
		instances:     map[instanceKey]*instance{},
		active:        map[*types.Func]bool{},
		helpers:       map[string]bool{},
	}
	for _, root := range roots {
		name, list, _ := strings.Cut(root, ":")
		inout := strings.FieldsFunc(list, func(r rune) bool { return r == ',' })
		object, err := p.lookup(name)
		if err == nil {
			err = catch(func() { t.root(object, inout) })
		}
		if err != nil {
			return nil, err
		}
	}
	if err := catch(t.checkPointers); err != nil {
		return nil, err
	}
	early, late := t.typeDeclarations()
	return &Output{
		Types:     paragraphs(slices.Concat([]string{loopAttributes, t.constantDeclarations()}, early)),
		Functions: paragraphs(slices.Concat(late, t.functions)),
		Layouts:   t.layouts(),
	}, nil
}

// lookup finds the object that a root names.
func (p *Program) lookup(root string) (types.Object, error) {
	pkgName, rest, _ := strings.Cut(root, ".")
	name, method, isMethod := strings.Cut(rest, ".")
	var found []types.Object
	for _, pkg := range p.packages {
		object := pkg.Types.Scope().Lookup(name)
		if pkg.Name != pkgName || object == nil {
			continue
		}
		if isMethod {
			object, _, _ = types.LookupFieldOrMethod(object.Type(), true, pkg.Types, method)
		}
		if object != nil {
			found = append(found, object)
		}
	}
	if len(found) != 1 {
		return nil, fmt.Errorf("root %q names %d declarations in the loaded packages, not one", root, len(found))
	}
	return found[0], nil
}

func (t *translator) root(object types.Object, inout []string) {
	switch object := object.(type) {
	case *types.Func:
		var local []bool
		for _, param := range parameters(object) {
			pointee, isPointer := pointeeOf(param.Type())
			listed := isPointer && slices.Contains(inout, param.Name())
			if listed {
				inout = slices.DeleteFunc(inout, func(name string) bool { return name == param.Name() })
			}
			local = append(local, listed || isPointer && t.resolvePointee(pointee, param.Pos()).contains(kindOpaque))
		}
		t.instantiate(object, local, object.Pos())
	case *types.TypeName:
		if typ := t.resolve(object.Type(), object.Pos()); typ.fitsDevice() {
			t.pointerTo(typ, object.Pos())
			t.rootTypes = append(t.rootTypes, typ)
		}
	case *types.Const:
		t.globalConstant(object, t.constantType(object.Type(), object.Pos()), object.Val(), object.Pos())
	default:
		t.refuse(object.Pos(), "root %s is not a function, a type or a constant", object.Name())
	}
	if len(inout) > 0 {
		t.refuse(object.Pos(), "root %s has no pointer parameter %s", object.Name(), inout[0])
	}
}

// helper adds a function of the translator's own making to the output, once.
func (t *translator) helper(source string) {
	if !t.helpers[source] {
		t.helpers[source] = true
		t.functions = append(t.functions, source)
	}
}

// paragraphs joins the texts that are not empty, with blank lines between them.
func paragraphs(texts []string) string {
	texts = slices.DeleteFunc(texts, func(text string) bool { return text == "" })
	if len(texts) == 0 {
		return ""
	}
	return strings.Join(texts, "\n\n") + "\n"
}
