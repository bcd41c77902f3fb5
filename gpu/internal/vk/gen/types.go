package main

import (
	"fmt"
	"strings"
)

// goType returns the Go type of a C declaration, and sees to it that the type is declared.
func (b *binding) goType(d declaration) string {
	if strings.Contains(d.Text, ":") {
		b.failf("%s is a bit-field, whose layout C leaves open", d.Name)
	}
	array := ""
	if i := strings.Index(d.Text, "["); i >= 0 {
		array = strings.TrimSpace(d.Text[i:])
	}
	if d.Length != "" {
		length, _ := find(b.registry.enumerants("API Constants"), func(e enumerant) bool { return e.Name == d.Length })
		array = "[" + length.Value + "]"
	}
	pointers := strings.Repeat("*", strings.Count(d.Text, "*"))
	if d.Type == "void" {
		return array + pointers[1:] + "unsafe.Pointer"
	}
	return array + pointers + b.need(d.Type)
}

// need declares a C type and all that it refers to, and returns its Go name.
func (b *binding) need(name string) string {
	if scalar, ok := scalars[name]; ok {
		return scalar
	}
	if strings.HasPrefix(name, "PFN_") {
		return "uintptr"
	}
	t, ok := b.registry.lookUpType(name)
	if flags := "Vk" + typeName(name); flags != name {
		return b.need(flags)
	} else if ok && t.Alias != "" {
		return b.need(t.Alias)
	}
	if _, done := b.declared[name]; !done {
		b.declared[name] = "" // a structure may point to its own kind
		b.declared[name] = fmt.Sprintf("// %s is %s.\n", typeName(name), name) + b.declare(name, t)
	}
	return typeName(name)
}

func (b *binding) declare(name string, t typeDef) string {
	define := func(base string) string { return fmt.Sprintf("type %s %s\n", typeName(name), base) }
	all := func(string) bool { return true }
	switch {
	case t.Category == "basetype":
		return define(b.need(t.Base))
	case t.Category == "handle" && t.Base == "VK_DEFINE_HANDLE":
		return define("uintptr")
	case t.Category == "handle":
		return define("uint64")
	case t.Category == "bitmask":
		return define(b.need(t.Base)) + b.constants(strings.Replace(name, "Flags", "FlagBits", 1), all)
	case name == "VkStructureType":
		return define("int32")
	case t.Category == "enum":
		return define("int32") + b.constants(name, all)
	case t.Category == "struct":
		return b.structure(t)
	case t.Category == "union":
		return b.union(t)
	default:
		b.failf("%s is not a type that can be bound", name)
		return ""
	}
}

func (b *binding) constants(set string, keep func(name string) bool) string {
	var w strings.Builder
	for _, e := range b.registry.enumerants(set) {
		if keep(e.Name) {
			b.values = append(b.values, e.Name)
			fmt.Fprintf(&w, "%s %s = %s\n", constantName(e.Name), typeName(set), e.Value)
		}
	}
	if w.Len() == 0 {
		return ""
	}
	return fmt.Sprintf("\n// Values of [%s].\nconst (\n%s)\n", typeName(set), &w)
}

func (b *binding) structure(t typeDef) string {
	b.structs = append(b.structs, t.name())
	name := typeName(t.name())
	var w strings.Builder
	fmt.Fprintf(&w, "type %s struct {\n_ structs.HostLayout\n", name)
	for _, m := range t.Members {
		fmt.Fprintf(&w, "%s %s\n", exported(m.Name), b.goType(m))
	}
	w.WriteString("}\n")
	if sType := t.Members[0].Values; sType != "" {
		b.tagged[sType] = true
		fmt.Fprintf(&w, `
// Ptr returns a pointer to a copy of s with SType set.
func (s %[1]s) Ptr() *%[1]s {
s.SType = %[2]s
return &s
}
`, name, constantName(sType))
	}
	return w.String()
}

// union declares opaque 64-bit words and a setter for each member but the pointers, which the
// garbage collector would not see there.
func (b *binding) union(t typeDef) string {
	b.structs = append(b.structs, t.name())
	name := typeName(t.name())
	var sizes, setters strings.Builder
	for _, m := range t.Members {
		goType := b.goType(m)
		fmt.Fprintf(&sizes, "unsafe.Sizeof(*new(%s)),\n", goType)
		if !strings.Contains(m.Text, "*") {
			fmt.Fprintf(&setters, `
// With%[2]s returns the union holding v, in which no pointer may be set.
func (u %[1]s) With%[2]s(v %[3]s) %[1]s {
*(*%[3]s)(unsafe.Pointer(&u)) = v
return u
}
`, name, exported(m.Name), goType)
		}
	}
	return fmt.Sprintf("type %s struct {\n_ structs.HostLayout\nwords [(max(\n%s) + 7) / 8]uint64\n}\n%s", name, &sizes, &setters)
}
