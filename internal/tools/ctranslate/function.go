package ctranslate

import (
	"fmt"
	"go/ast"
	"go/constant"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// inPrelude lists the functions of the standard library that prelude.h defines.
var inPrelude = []string{"math_Float32bits", "math_Float32frombits", "math_Float64bits", "math_Float64frombits", "math_Sqrt", "math_Floor", "bits_Reverse32", "bits_TrailingZeros32"}

// function declares a function, and defines it unless it is written by hand.
func (t *translator) function(f *ssa.Function) {
	name := t.functionNames[f]
	t.current = f.Pos()
	if slices.Contains(inPrelude, name) {
		return
	}
	if f.Pkg != nil {
		f.Pkg.Build()
	}
	var parameters []string
	for _, p := range f.Params {
		parameters = append(parameters, t.typeName(p.Type())+" "+t.value(p))
	}
	header := fmt.Sprintf("static inline %s %s(%s)", t.resultType(f), name, strings.Join(parameters, ", "))
	fmt.Fprintf(&t.prototypes, "%s;\n", header)

	switch operator := vectorOperator(f); {
	case slices.Contains(t.HandWritten, name):
	case operator != "":
		fmt.Fprintf(&t.bodies, "%s { return p0 %s p1; }\n\n", header, operator)
	case f.Blocks == nil:
		t.refuse(f.Pos(), "%s, which has no body,", f)
	default:
		fmt.Fprintf(&t.bodies, "%s {\n%s}\n\n", header, t.body(f))
	}
}

func (t *translator) resultType(f *ssa.Function) string {
	switch results := f.Signature.Results(); results.Len() {
	case 0:
		return "void"
	case 1:
		return t.typeName(results.At(0).Type())
	default:
		return t.typeName(results)
	}
}

// vectorOperator returns the operator that the directive glsl:op gives for a method of a vector, if there is one.
// It means the same for a vector in C.
func vectorOperator(f *ssa.Function) string {
	declaration, ok := f.Syntax().(*ast.FuncDecl)
	if !ok || declaration.Doc == nil || len(f.Params) != 2 || !isVector(f.Params[0].Type()) {
		return ""
	}
	for _, comment := range declaration.Doc.List {
		if operator, ok := strings.CutPrefix(comment.Text, "//glsl:op "); ok {
			return operator
		}
	}
	return ""
}

// body returns a function's variables, and then its blocks.
func (t *translator) body(f *ssa.Function) string {
	var variables, code strings.Builder
	for _, block := range reachable(f) {
		fmt.Fprintf(&code, "b%d:;\n", block.Index)
		for _, instruction := range block.Instrs {
			if v, ok := instruction.(ssa.Value); ok && hasResult(v) {
				fmt.Fprintf(&variables, "    %s %s;\n", t.typeName(v.Type()), v.Name())
			}
			switch v := instruction.(type) {
			case *ssa.Alloc:
				fmt.Fprintf(&variables, "    %s %s_memory;\n", t.typeName(elementOf(v.Type())), v.Name())
			case *ssa.Phi:
				fmt.Fprintf(&variables, "    %s %s_next;\n", t.typeName(v.Type()), v.Name())
			}
			fmt.Fprintf(&code, "    %s\n", t.statement(instruction))
		}
	}
	return variables.String() + code.String()
}

// reachable returns the blocks that can run. It leaves out those behind a constant condition, such as checks that
// a build tag turns on.
func reachable(f *ssa.Function) []*ssa.BasicBlock {
	blocks := []*ssa.BasicBlock{f.Blocks[0]}
	for i := 0; i < len(blocks); i++ {
		for _, next := range successors(blocks[i]) {
			if !slices.Contains(blocks, next) {
				blocks = append(blocks, next)
			}
		}
	}
	slices.SortFunc(blocks, func(a, b *ssa.BasicBlock) int { return a.Index - b.Index })
	return blocks
}

func successors(block *ssa.BasicBlock) []*ssa.BasicBlock {
	branch, ok := block.Instrs[len(block.Instrs)-1].(*ssa.If)
	if !ok {
		return block.Succs
	}
	switch condition, isConstant := branch.Cond.(*ssa.Const); {
	case !isConstant:
		return block.Succs
	case constant.BoolVal(condition.Value):
		return block.Succs[:1]
	default:
		return block.Succs[1:]
	}
}

// jump goes from one block to another, and hands over the values of the latter's φ-nodes.
func (t *translator) jump(from, to *ssa.BasicBlock) string {
	var code strings.Builder
	for _, instruction := range to.Instrs {
		if phi, ok := instruction.(*ssa.Phi); ok {
			fmt.Fprintf(&code, "%s_next = %s; ", phi.Name(), t.value(phi.Edges[slices.Index(to.Preds, from)]))
		}
	}
	return fmt.Sprintf("{ %sgoto b%d; }", code.String(), to.Index)
}
