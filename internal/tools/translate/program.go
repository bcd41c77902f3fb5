package translate

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/packages"
)

// Program is a set of type-checked packages. It may be translated many times, also concurrently.
type Program struct {
	fset     *token.FileSet
	packages []*packages.Package
	decls    map[types.Object]*declaration
	// structs finds the type that spelled out a struct. After "type RGB Vec3", both lead to Vec3.
	structs map[*types.Struct]*types.TypeName
	// handWritten holds the GLSL names that directives mention.
	handWritten map[string]bool
}

// declaration is the source of a function, type, struct field or constant.
type declaration struct {
	doc       *ast.CommentGroup
	directive directive

	// For functions only.
	syntax *ast.FuncDecl
	file   *ast.File
	info   *types.Info
}

// Load reads the packages that the patterns match from dir, and those of the same module that they
// import.
func Load(dir string, patterns ...string) (*Program, error) {
	// Two steps, so that the standard library comes from export data and is never parsed.
	listed, err := load(dir, packages.NeedName|packages.NeedImports|packages.NeedDeps|packages.NeedModule, patterns)
	if err != nil {
		return nil, err
	}
	var paths []string
	for pkg := range packages.Postorder(listed) {
		if pkg.Module != nil && pkg.Module.Main {
			paths = append(paths, pkg.PkgPath)
		}
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("%q matches no package of the module in %s", patterns, dir)
	}
	loaded, err := load(dir, packages.LoadSyntax, paths)
	if err != nil {
		return nil, err
	}

	p := &Program{
		fset:        loaded[0].Fset,
		packages:    loaded,
		decls:       map[types.Object]*declaration{},
		structs:     map[*types.Struct]*types.TypeName{},
		handWritten: map[string]bool{},
	}
	err = catch(func() {
		for _, pkg := range loaded {
			for _, file := range pkg.Syntax {
				p.index(file, pkg.TypesInfo)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return p, nil
}

func load(dir string, mode packages.LoadMode, patterns []string) ([]*packages.Package, error) {
	loaded, err := packages.Load(&packages.Config{Dir: dir, Mode: mode}, patterns...)
	if err != nil {
		return nil, fmt.Errorf("loading %q: %w", patterns, err)
	}
	var problems []error
	for pkg := range packages.Postorder(loaded) {
		for _, problem := range pkg.Errors {
			problems = append(problems, problem)
		}
	}
	return loaded, errors.Join(problems...)
}

// index records the declarations of one file, local ones included.
func (p *Program) index(file *ast.File, info *types.Info) {
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.FuncDecl:
			p.decls[info.Defs[node.Name]] = &declaration{
				doc: node.Doc, directive: p.parseDirective(node.Doc, "op", "call"),
				syntax: node, file: file, info: info,
			}
		case *ast.StructType:
			for _, field := range node.Fields.List {
				for _, name := range field.Names {
					p.decls[info.Defs[name]] = &declaration{doc: firstComment(field.Doc, field.Comment)}
				}
			}
		case *ast.GenDecl:
			for _, spec := range node.Specs {
				p.indexSpec(node, spec, info)
			}
		}
	}
}

func (p *Program) indexSpec(group *ast.GenDecl, spec ast.Spec, info *types.Info) {
	var shared *ast.CommentGroup
	if len(group.Specs) == 1 {
		shared = group.Doc
	}
	switch spec := spec.(type) {
	case *ast.ValueSpec:
		for _, name := range spec.Names {
			p.decls[info.Defs[name]] = &declaration{doc: firstComment(spec.Doc, shared, spec.Comment)}
		}
	case *ast.TypeSpec:
		name := info.Defs[spec.Name].(*types.TypeName)
		doc := firstComment(spec.Doc, shared)
		d := &declaration{doc: doc, directive: p.parseDirective(doc, "type")}
		if d.directive.verb != "" && name.IsAlias() {
			p.refuse(spec.Pos(), "glsl:type belongs on a defined type, not on an alias")
		}
		p.decls[name] = d
		if _, ok := spec.Type.(*ast.StructType); ok {
			p.structs[name.Type().Underlying().(*types.Struct)] = name
		}
	}
}

func firstComment(groups ...*ast.CommentGroup) *ast.CommentGroup {
	if i := slices.IndexFunc(groups, func(g *ast.CommentGroup) bool { return g != nil }); i >= 0 {
		return groups[i]
	}
	return nil
}

// declaration returns what is known of an object, which is nothing if it is from another module.
func (p *Program) declaration(object types.Object) *declaration {
	if d := p.decls[object]; d != nil {
		return d
	}
	return &declaration{}
}
