// Package rewrite improves the SPIR-V that glslang makes of the kernel, in ways that GLSL cannot express.
package rewrite

import (
	"slices"

	"github.com/metatron-render/metatron/internal/base/spirv"
)

// PassByReference passes whole variables to inout parameters without copying them.
//
// glslang gives each argument a temporary of its own, and copies an inout one in before the call and out after
// it. A driver removes those copies only after it has inlined every call and split every struct, which takes
// it seconds. The translator has made sure that no two such arguments overlap, so the copies change nothing.
// A field keeps its copy, because SPIR-V allows only whole variables as arguments.
func PassByReference(m *spirv.Module) {
	type copied struct{ at, from uint32 } // the index of the load, and its variable
	whole := map[uint32]bool{}
	copiesIn := map[uint32]copied{}   // by the variable that is written
	arguments := map[uint32]*uint32{} // each temporary's place in its call
	dropped := map[uint32]bool{}      // indices
	unused := map[uint32]bool{}       // ids
	for i, in := range m.Code {
		switch in.Op {
		case spirv.OpVariable, spirv.OpFunctionParameter:
			whole[in.Operands[1]] = true
		case spirv.OpFunctionCall:
			for k := 3; k < len(in.Operands); k++ {
				arguments[in.Operands[k]] = &in.Operands[k]
			}
		case spirv.OpLoad:
			store := m.Code[i+1]
			if store.Op != spirv.OpStore || store.Operands[1] != in.Operands[1] {
				continue
			}
			from, to := in.Operands[2], store.Operands[0]
			first, wasCopied := copiesIn[from]
			if argument := arguments[from]; argument != nil && wasCopied && first.from == to && whole[to] {
				*argument, unused[from] = to, true
				dropped[first.at], dropped[first.at+1], dropped[uint32(i)], dropped[uint32(i)+1] = true, true, true, true
				delete(arguments, from)
			} else {
				copiesIn[to] = copied{uint32(i), from}
			}
		}
	}

	var kept []spirv.Instruction
	for i, in := range m.Code {
		if !dropped[uint32(i)] {
			kept = append(kept, in)
		}
	}
	m.Code = slices.DeleteFunc(kept, func(in spirv.Instruction) bool {
		return in.Op == spirv.OpVariable && unused[in.Operands[1]] || (in.Op == spirv.OpName || in.Op == spirv.OpDecorate) && unused[in.Operands[0]]
	})
}
