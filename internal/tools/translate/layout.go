package translate

import (
	"fmt"
	"slices"
	"strings"
)

// Layout is where Go puts the fields of a struct, and so where a shader must expect them.
type Layout struct {
	Name        string // in GLSL
	Size, Align int
	Fields      []Field // one for each GLSL member, padding included
}

// Field is one member of a [Layout].
type Field struct {
	Name   string // in GLSL
	Offset int
}

const paddingPrefix = "_pad"

// members returns the GLSL members of a struct or vector. If it could be in device memory, every
// word that Go leaves unused or calls _ becomes a member, so the scalar layout has no choice to make.
func (g *glslType) members() []field {
	if !g.fitsDevice() {
		return g.fields
	}
	var members []field
	var end int64
	padTo := func(offset int64) {
		for ; end < offset; end += uintType.size {
			members = append(members, field{index: -1, name: fmt.Sprint(paddingPrefix, end), typ: uintType, offset: end})
		}
	}
	for _, f := range g.fields {
		padTo(f.offset)
		members = append(members, f)
		end += f.typ.size
	}
	padTo(g.size)
	return members
}

// layOutForDevice places the fields of a struct that holds a bool. That is one byte in Go and a word on a device, so
// the host cannot share such a struct.
func (g *glslType) layOutForDevice() {
	roundUp := func(n, unit int64) int64 { return (n + unit - 1) / unit * unit }
	g.size, g.align = 0, uintType.align
	for i := range g.fields {
		f := &g.fields[i]
		f.offset = roundUp(g.size, f.typ.align)
		g.size, g.align = f.offset+f.typ.size, max(g.align, f.typ.align)
	}
	g.size = roundUp(g.size, g.align)
}

// checkPointers refuses device pointers to what cannot be in device memory. It runs last, when
// types that point to each other are complete.
func (t *translator) checkPointers() {
	for _, g := range t.declared {
		switch {
		case g.kind != kindPointer:
		case g.element.contains(kindBool) && !slices.Contains(structsIn(t.rootTypes), g.element):
			t.refuse(g.firstUse, "%s cannot be shared with the host: a bool is one byte in Go and four in GLSL", g.element.name)
		case g.element.contains(kindOpaque):
			t.refuse(g.firstUse, "%s cannot be in device memory: an opaque type has no layout", g.element.name)
		}
	}
}

// structsIn lists the structs and vectors that values of the given types consist of, inner ones first.
func structsIn(outer []*glslType) []*glslType {
	var structs []*glslType
	var visit func(g *glslType)
	visit = func(g *glslType) {
		switch {
		case g.kind == kindArray:
			visit(g.element)
		case (g.kind == kindStruct || g.kind == kindVector) && !slices.Contains(structs, g):
			for _, f := range g.fields {
				visit(f.typ)
			}
			structs = append(structs, g)
		}
	}
	for _, g := range outer {
		visit(g)
	}
	return structs
}

// typeDeclarations returns what goes before the hand-written GLSL, and the structs that must wait
// until it has declared their opaque fields.
func (t *translator) typeDeclarations() (early, late []string) {
	var forward, blocks []string
	for _, g := range t.declared {
		if g.kind == kindPointer {
			forward = append(forward, fmt.Sprintf("layout(buffer_reference) buffer %s;", g.name))
			blocks = append(blocks, fmt.Sprintf("layout(buffer_reference, scalar, buffer_reference_align = %d) buffer %s { %s v; };",
				g.element.align, g.name, g.element.storedName()))
		}
	}
	early = []string{strings.Join(forward, "\n")}
	for _, g := range structsIn(t.declared) {
		switch {
		case g.kind == kindVector:
		case g.contains(kindOpaque):
			late = append(late, structDeclaration(g))
		default:
			early = append(early, structDeclaration(g))
		}
	}
	for _, g := range t.deviceStructs() {
		if g.hasStoredForm() {
			early = append(early, storedDeclaration(g))
		}
	}
	return append(early, strings.Join(blocks, "\n")), late
}

func structDeclaration(g *glslType) string {
	var body []string
	for _, m := range g.members() {
		body = append(body, documented(m.doc, m.typ.name+" "+m.name+";"))
	}
	return strings.Join(slices.Concat(g.doc, braces("struct "+g.name, body)), "\n") + ";"
}

// deviceStructs lists the structs and vectors that a device pointer can reach.
func (t *translator) deviceStructs() []*glslType {
	var pointees []*glslType
	for _, g := range t.declared {
		if g.kind == kindPointer {
			pointees = append(pointees, g.element)
		}
	}
	return structsIn(pointees)
}

func (t *translator) layouts() []Layout {
	var layouts []Layout
	for _, g := range t.deviceStructs() {
		layout := Layout{Name: g.storedName(), Size: int(g.size), Align: int(g.align)}
		for _, m := range g.members() {
			layout.Fields = append(layout.Fields, Field{m.name, int(m.offset)})
		}
		layouts = append(layouts, layout)
	}
	return layouts
}
