package translate

import (
	"fmt"
	"strings"
)

// In device memory, a vector is a struct of scalars and a bool is a uint. Each struct that holds either has such a stored form too.
//
// Go aligns a vector to 4 bytes, which Vulkan's scalar layout allows. But SPIRV-Cross, and so MoltenVK, would
// make it a Metal vector, which takes 16 bytes and must be aligned to 16. Drivers merge the scalars' loads again.

const storedSuffix = "_stored"

func (g *glslType) hasStoredForm() bool { return g.contains(kindVector) || g.contains(kindBool) }

// storedName returns the name of the type that holds values of g in device memory.
func (g *glslType) storedName() string {
	if !g.hasStoredForm() {
		return g.name
	}
	base, dimensions, isArray := strings.Cut(g.name, "[")
	if base += storedSuffix; base == boolType.name+storedSuffix {
		base = uintType.name
	}
	if isArray {
		return base + "[" + dimensions
	}
	return base
}

// storedDeclaration declares the stored form of a vector, or of a struct that holds one.
func storedDeclaration(g *glslType) string {
	var body []string
	for _, m := range g.members() {
		body = append(body, m.typ.storedName()+" "+m.name+";")
	}
	return strings.Join(braces("struct "+g.storedName(), body), "\n") + ";"
}

// fromStored converts what has been read from device memory to a value.
func (t *translator) fromStored(x *expr) *expr {
	return t.convert(x, "_load", x.typ.storedName(), x.typ.name, t.fromStored)
}

// toStored is the inverse of [translator.fromStored].
func (t *translator) toStored(x *expr) *expr {
	return t.convert(x, "_store", x.typ.name, x.typ.storedName(), t.toStored)
}

// convert calls a helper that builds one form of x from the parts of the other.
func (t *translator) convert(x *expr, suffix, from, to string, convertPart func(*expr) *expr) *expr {
	switch {
	case !x.typ.hasStoredForm():
		return x
	case x.typ == boolType:
		return apply(x.typ, to, x)
	}
	whole := atom(x.typ, "x")
	var parts []*expr
	for i := range x.typ.length {
		parts = append(parts, convertPart(element(whole, atom(intType, fmt.Sprint(i)))))
	}
	if x.typ.kind != kindArray {
		for _, m := range x.typ.members() {
			parts = append(parts, convertPart(member(m.typ, whole, m.name)))
		}
	}
	name := x.typ.identifier() + suffix
	header := fmt.Sprintf("%s %s(%s x)", to, name, from)
	t.helper(strings.Join(braces(header, []string{"return " + apply(x.typ, to, parts...).String() + ";"}), "\n"))
	return apply(x.typ, name, x)
}
