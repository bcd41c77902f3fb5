package translate

import (
	"fmt"
	"go/types"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/tools/go/packages"
)

var (
	underscores = regexp.MustCompile(`__+`)
	// reservedStart matches the prefixes of GLSL's names, of helpers and of padding.
	reservedStart = regexp.MustCompile(`^(gl_|GL_|go_|` + paddingPrefix + `)`)
	// reservedEnd matches the suffixes that the translator puts on the names of types.
	reservedEnd = regexp.MustCompile(`_(ptr|zero|x\d+)$`)
)

// escape turns a Go identifier into one that is legal in GLSL and has no meaning there yet.
func (t *translator) escape(name string) string {
	var ascii strings.Builder
	for _, r := range name {
		if r > unicode.MaxASCII {
			fmt.Fprintf(&ascii, "u%04x", r)
		} else {
			ascii.WriteRune(r)
		}
	}
	name = underscores.ReplaceAllString(ascii.String(), "_")
	if reservedStart.MatchString(name) {
		name = "x" + name
	}
	if isReserved(name) || t.handWritten[name] || reservedEnd.MatchString(name) {
		name += "_"
	}
	return name
}

// firstFree returns name, or name_1, name_2 and so on if that is taken.
func firstFree(name string, taken func(string) bool) string {
	stem := strings.TrimSuffix(name, "_")
	for i := 1; taken(name); i++ {
		name = fmt.Sprintf("%s_%d", stem, i)
	}
	return name
}

// claimGlobal returns an unused name at file scope that is as close to the given one as can be.
func (t *translator) claimGlobal(name string) string {
	name = firstFree(t.escape(name), func(name string) bool { return t.globals[name] })
	t.globals[name] = true
	return name
}

// globalName returns package_Name, or package_Type_Method.
func (t *translator) globalName(object types.Object) string {
	if name, ok := t.objectNames[object]; ok {
		return name
	}
	prefix := object.Pkg().Name() + "_"
	if fn, ok := object.(*types.Func); ok && fn.Signature().Recv() != nil {
		prefix += receiverType(fn).Name() + "_"
	}
	t.objectNames[object] = t.claimGlobal(prefix + object.Name())
	return t.objectNames[object]
}

// receiverType returns the type that declares a method, or nil for a plain function.
func receiverType(fn *types.Func) *types.TypeName {
	receiver := fn.Signature().Recv()
	if receiver == nil {
		return nil
	}
	typ := receiver.Type()
	if pointee, ok := pointeeOf(typ); ok {
		typ = pointee
	}
	if named, ok := types.Unalias(typ).(*types.Named); ok {
		return named.Obj()
	}
	return nil
}

// claimLocal returns a name for a variable of the innermost scope. It never shadows another, so
// statements can be split up and moved without any name changing its meaning.
func (f *function) claimLocal(name string) string { return f.claim(name, len(f.scopes)-1, false) }

// claimFresh is like claimLocal, but also avoids the names of scopes that have closed. It is for
// declarations that go above code that has already been translated.
func (f *function) claimFresh(name string) string { return f.claim(name, len(f.scopes)-1, true) }

func (f *function) claim(name string, depth int, fresh bool) string {
	// A global that is first needed later in the function must not be hidden either.
	if prefix, _, ok := strings.Cut(name, "_"); ok && f.isPackageName(prefix) {
		name = "x" + name
	}
	name = firstFree(f.escape(name), func(name string) bool {
		return fresh && f.everNamed[name] ||
			slices.ContainsFunc(f.scopes, func(scope map[string]bool) bool { return scope[name] })
	})
	f.scopes[depth][name] = true
	f.everNamed[name] = true
	return name
}

func (p *Program) isPackageName(name string) bool {
	return slices.ContainsFunc(p.packages, func(pkg *packages.Package) bool {
		return pkg.Name == name || pkg.Imports[name] != nil
	})
}
