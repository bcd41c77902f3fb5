package translate

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
)

// place is something that has been named but not yet read: it can be narrowed to a field or an
// element, loaded, assigned to, or have its address taken.
type place struct {
	code *expr
	// operands are the pointer and the indices that select the place.
	operands []*expr
	// location means nothing for a temporary, such as the result of a call.
	location  location
	temporary bool

	// In device memory, the place is at base + offset + the sum of the scaled indices.
	base    *expr
	offset  int64
	indices []*expr
}

func (p place) onDevice() bool { return p.base != nil }

func (v *variable) place() place {
	return place{code: atom(v.typ, v.name), location: location{root: v}}
}

// place translates an expression without loading its value.
func (f *function) place(e ast.Expr) place {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		v := f.variable(e)
		if v.inout {
			f.refuse(e.Pos(), "%s points to a local here, so it can only be dereferenced or passed on", e.Name)
		}
		return v.place()
	case *ast.StarExpr:
		return f.pointee(e.X)
	case *ast.IndexExpr:
		if _, isFunction := f.info.TypeOf(e).(*types.Signature); !isFunction {
			return f.index(f.container(e.X), e.Index)
		}
		f.refuse(e.Pos(), "function values are outside the subset")
	case *ast.SelectorExpr:
		selection := f.info.Selections[e]
		if selection == nil {
			return f.place(e.Sel)
		}
		if selection.Kind() != types.FieldVal {
			f.refuse(e.Pos(), "method values are outside the subset")
		}
		return f.follow(f.container(e.X), selection.Index(), e.Pos())
	}
	return place{code: f.value(e), temporary: true}
}

func (f *function) variable(name *ast.Ident) *variable {
	object := f.info.ObjectOf(name)
	v := f.variables[object]
	if v == nil {
		if _, ok := object.(*types.Var); ok {
			f.refuse(name.Pos(), "package variable %s is outside the subset", name.Name)
		}
		f.refuse(name.Pos(), "function values are outside the subset")
	}
	v.mentioned = true
	return v
}

// inoutParameter returns the variable if e names a parameter that points to a local.
func (f *function) inoutParameter(e ast.Expr) *variable {
	if v := f.variables[f.referent(e)]; v != nil && v.inout {
		return v
	}
	return nil
}

// pointee returns the place that a pointer-valued expression points to.
func (f *function) pointee(e ast.Expr) place {
	if v := f.inoutParameter(e); v != nil {
		return v.place()
	}
	if address, ok := ast.Unparen(e).(*ast.UnaryExpr); ok && address.Op == token.AND {
		p := f.place(address.X)
		if p.temporary {
			f.refuse(e.Pos(), "the address of a literal is outside the subset: declare a variable")
		}
		return p
	}
	return dereference(f.value(e))
}

func dereference(pointer *expr) place {
	return place{
		code:     member(pointer.typ.element, pointer, "v"),
		operands: []*expr{pointer}, location: deviceMemory, base: pointer,
	}
}

// container translates the x of x.f or x[i], which Go dereferences if it is a pointer.
func (f *function) container(e ast.Expr) place {
	if isPointer(f.info.TypeOf(e)) {
		return f.pointee(e)
	}
	return f.place(e)
}

// follow selects a field, by way of any embedded ones.
func (f *function) follow(p place, path []int, pos token.Pos) place {
	for _, index := range path {
		if p.code.typ.kind == kindPointer {
			p = dereference(f.load(p, pos))
		}
		if p.code.typ.kind == kindOpaque {
			f.refuse(pos, "%s is opaque: only hand-written GLSL knows its fields", p.code.typ.name)
		}
		for _, field := range p.code.typ.fields {
			if field.index == index {
				p.code = member(field.typ, p.code, field.name)
				p.location = p.location.inner(index)
				p.offset += field.offset
			}
		}
	}
	return p
}

func (f *function) index(p place, e ast.Expr) place {
	if p.code.typ.kind != kindArray {
		f.refuse(e.Pos(), "%s cannot be indexed", p.code.typ.name)
	}
	i := f.count(e)
	p.code = element(p.code, i)
	stride := p.code.typ.size
	if n, ok := f.integerConstant(e); ok {
		p.location = p.location.inner(int(n))
		p.offset += n * stride
		return p
	}
	p.location = p.location.inner(anyIndex)
	p.operands = append(p.operands, i)
	p.indices = append(p.indices, binary(uint64Type, cast(uint64Type, i), "*", byteCount(stride)))
	return p
}

func (f *function) integerConstant(e ast.Expr) (int64, bool) {
	if value := f.info.Types[e].Value; value != nil {
		return constant.Int64Val(constant.ToInt(value))
	}
	return 0, false
}

func byteCount(n int64) *expr { return atom(uint64Type, fmt.Sprintf("%dul", n)) }

func (f *function) load(p place, pos token.Pos) *expr {
	if p.temporary {
		return p.code
	}
	if p.code.typ.name == tableName {
		f.refuse(pos, "res.Table must not be copied: use a pointer to it")
	}
	if p.onDevice() {
		return f.sequenceRead(wrap(f.fromStored(p.code)), p.location)
	}
	return f.sequenceRead(wrap(p.code), p.location)
}

// address returns a device pointer to p.
func (f *function) address(p place, pos token.Pos) *expr {
	if !p.onDevice() {
		f.refuse(pos, "a pointer to a local can only be an argument of a call")
	}
	typ := f.pointerTo(p.code.typ, pos)
	if typ == p.base.typ {
		return p.base
	}
	sum := cast(uint64Type, p.base)
	if p.offset != 0 {
		sum = binary(uint64Type, sum, "+", byteCount(p.offset))
	}
	for _, scaled := range p.indices {
		sum = binary(uint64Type, sum, "+", scaled)
	}
	return construct(typ, sum)
}
