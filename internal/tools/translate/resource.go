package translate

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/tools/go/types/typeutil"
)

// The parts of package res whose Go bodies use unsafe have their GLSL here. The other methods of
// Tag are translated like any function.

const (
	resourcePackage = "/internal/kernel/res"
	tableName       = "res_Table"

	atHelper = `%[1]s %[2]s(%[1]s first, uint i) {
    return %[1]s(uint64_t(first) + uint64_t(i) * %[3]dul);
}`
	inHelper = `// The address of the resource that a tag names, in a vector of elements of the given size.
uint64_t res_In(uint tag, res_Table_ptr table, uint64_t size) {
    return table.v.vectors[tag >> %s] + uint64_t(tag & %s) * size;
}`
)

// isResource reports whether object is the declaration of that name in package res.
func isResource(object types.Object, name string) bool {
	return object.Name() == name && object.Pkg() != nil && strings.HasSuffix(object.Pkg().Path(), resourcePackage)
}

// isMethodOf reports whether fn is a method of the type of that name in package res.
func isMethodOf(fn *types.Func, typeName string) bool {
	receiver := receiverType(fn)
	return receiver != nil && isResource(receiver, typeName)
}

func (t *translator) bufType(element *glslType, pos token.Pos) *glslType {
	return t.intern(&glslType{
		kind: kindStruct, name: "res_Buf_" + element.identifier(), size: 16, align: 8,
		fields: []field{
			{index: 0, name: "first", typ: t.pointerTo(element, pos)},
			{index: 1, name: "count", typ: uintType, offset: 8},
		},
	})
}

func (t *translator) tableType(table *types.Named) *glslType {
	size := hostSizes.Sizeof(table)
	return t.intern(&glslType{
		kind: kindStruct, name: tableName, size: size, align: uint64Type.align,
		doc:    commentLines(t.declaration(table.Obj()).doc),
		fields: []field{{name: "vectors", typ: t.arrayOf(uint64Type, size/uint64Type.size, size)}},
	})
}

// isPrefetch reports whether e calls res.Prefetch. That is left out, with its argument.
func (f *function) isPrefetch(e ast.Expr) bool {
	call, ok := e.(*ast.CallExpr)
	if !ok {
		return false
	}
	callee := typeutil.StaticCallee(f.info, call)
	return callee != nil && isResource(callee, "Prefetch")
}

// resourceCall translates Buf.Len, Buf.At, Tag.In and As. It returns nil for any other function.
func (f *function) resourceCall(e *ast.CallExpr, fn *types.Func, args []argument) *expr {
	switch {
	case isMethodOf(fn, "Buf") && fn.Name() == "Len":
		return member(uintType, args[0].code, "count")
	case isMethodOf(fn, "Buf") && fn.Name() == "At":
		pointer := f.typeOf(e)
		// Not an overload: glslang cannot tell buffer references apart in a signature.
		name := "res_At_" + pointer.element.identifier()
		f.helper(fmt.Sprintf(atHelper, pointer.name, name, pointer.element.size))
		return apply(pointer, name, member(pointer, args[0].code, "first"), args[1].code)
	case isMethodOf(fn, "Tag") && fn.Name() == "In", isResource(fn, "As"):
		bits := func(name string) string {
			object := fn.Pkg().Scope().Lookup(name).(*types.Const)
			return f.globalConstant(object, uintType, object.Val(), e.Pos())
		}
		f.helper(fmt.Sprintf(inHelper, bits("vectorShift"), bits("indexMask")))
		pointer := f.typeOf(e)
		result := construct(pointer, apply(uint64Type, "res_In", args[0].code, args[1].code, byteCount(pointer.element.size)))
		result.reads = locations{deviceMemory}
		return result
	}
	return nil
}
