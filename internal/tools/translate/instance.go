package translate

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"
)

// instance is a function for one choice of which pointer parameters point to locals. The instances
// of a function are GLSL overloads of one name.
type instance struct {
	name     string
	operator string      // instead of a name, for glsl:op
	params   []*variable // the receiver first
	results  []*variable

	// What a caller can observe. Each write is to device memory or within an inout parameter.
	readsDevice bool
	writes      locations
}

type instanceKey struct {
	fn    *types.Func
	local string
}

// variable is a parameter, a result or a local.
type variable struct {
	name      string
	typ       *glslType // for an inout parameter, of what it points to
	inout     bool
	mentioned bool
}

// parameters returns the receiver, if any, and then the parameters.
func parameters(fn *types.Func) []*types.Var {
	params := slices.Collect(fn.Signature().Params().Variables())
	if receiver := fn.Signature().Recv(); receiver != nil {
		return slices.Insert(params, 0, receiver)
	}
	return params
}

// instantiate translates fn, unless it has been already. local has an entry for each parameter.
func (t *translator) instantiate(fn *types.Func, local []bool, caller token.Pos) *instance {
	key := instanceKey{fn, fmt.Sprint(local)}
	if known := t.instances[key]; known != nil {
		return known
	}
	decl, signature := t.declaration(fn), fn.Signature()
	switch {
	case decl.syntax == nil || decl.syntax.Body == nil && decl.directive.argument == "":
		t.refuse(caller, "%s has no Go body in this module and no glsl:call directive", fn.FullName())
	case signature.TypeParams().Len() > 0 || signature.RecvTypeParams().Len() > 0 && !isMethodOf(fn, "Tag"):
		t.refuse(caller, "generic function %s is outside the subset", fn.Name())
	case t.active[fn]:
		t.refuse(caller, "%s is recursive, which GLSL does not allow", fn.Name())
	}

	in := &instance{}
	for i, param := range parameters(fn) {
		typ := param.Type()
		if local[i] {
			typ, _ = pointeeOf(typ)
		}
		in.params = append(in.params, &variable{typ: t.resolve(typ, param.Pos()), inout: local[i]})
	}
	for result := range signature.Results().Variables() {
		in.results = append(in.results, &variable{typ: t.resolve(result.Type(), result.Pos())})
	}

	switch decl.directive.verb {
	case "op":
		t.bindOperator(in, decl.directive.argument, fn.Pos())
	case "call":
		in.bindCall(decl.directive.argument)
	default:
		in.name = t.globalName(fn)
		if slices.ContainsFunc(in.params, func(v *variable) bool { return v.inout && v.typ.kind == kindPointer }) {
			// To glslang, "inout T_ptr" and "T_ptr_ptr" would be the same overload.
			in.name = t.claimGlobal(in.name)
		}
		t.active[fn] = true
		source := t.define(in, fn)
		t.functions = append(t.functions, source)
		delete(t.active, fn)
	}
	t.instances[key] = in
	return in
}

func (t *translator) bindOperator(in *instance, op string, pos token.Pos) {
	_, isBinary := precedences[op]
	isBinary = isBinary && op != "&&" && op != "||" && len(in.params) == 2
	isUnary := slices.Contains([]string{"+", "-", "!", "~"}, op) && len(in.params) == 1
	takesPointer := slices.ContainsFunc(in.params, func(v *variable) bool { return v.inout || v.typ.kind == kindPointer })
	if !isBinary && !isUnary || takesPointer || len(in.results) != 1 {
		t.refuse(pos, "glsl:op %s does not fit this signature", op)
	}
	in.operator = op
}

// bindCall assumes that a hand-written function changes all that its arguments let it reach.
func (in *instance) bindCall(name string) {
	in.name = name
	for _, param := range in.params {
		if param.inout {
			in.writes = in.writes.with(location{root: param})
		}
		if param.typ.contains(kindPointer) || param.typ.contains(kindOpaque) {
			in.readsDevice = true
			in.writes = in.writes.with(deviceMemory)
		}
	}
}

// resultType returns what the GLSL function returns: nil unless there is exactly one result.
func (in *instance) resultType() *glslType {
	if len(in.results) == 1 {
		return in.results[0].typ
	}
	return nil
}

func (in *instance) apply(args []*expr) *expr {
	switch {
	case in.operator == "":
		return apply(in.resultType(), in.name, args...)
	case len(args) == 1:
		return unary(in.operator, args[0])
	}
	return binary(in.resultType(), args[0], in.operator, args[1])
}
