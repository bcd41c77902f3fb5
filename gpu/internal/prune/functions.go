package prune

import (
	"slices"

	"github.com/metatron-render/metatron/internal/base/spirv"
)

// withoutUnusedFunctions drops the functions that no entry point reaches, and all debug names. A driver or a
// validation layer would spend much of its time on reading them.
func withoutUnusedFunctions(code []spirv.Instruction) []spirv.Instruction {
	used := usedFunctions(code)
	var kept []spirv.Instruction
	gone := map[uint32]bool{} // the ids that the dropped functions define
	dropping := false
	for _, in := range code {
		if in.Op == spirv.OpFunction {
			dropping = !used[in.Operands[1]]
		}
		switch {
		case in.Op == spirv.OpName, in.Op == spirv.OpMemberName:
		case !dropping:
			kept = append(kept, in)
		case in.Op == spirv.OpFunction, in.Op == spirv.OpFunctionParameter, in.Op == spirv.OpVariable: // glslang decorates no others
			gone[in.Operands[1]] = true
		}
	}
	return slices.DeleteFunc(kept, func(in spirv.Instruction) bool { return in.Op == spirv.OpDecorate && gone[in.Operands[0]] })
}

func usedFunctions(code []spirv.Instruction) map[uint32]bool {
	callees := map[uint32][]uint32{} // those of 0 are the entry points
	var function uint32
	for _, in := range code {
		switch in.Op {
		case spirv.OpEntryPoint:
			callees[0] = append(callees[0], in.Operands[1])
		case spirv.OpFunction:
			function = in.Operands[1]
		case spirv.OpFunctionCall:
			callees[function] = append(callees[function], in.Operands[2])
		}
	}
	used := map[uint32]bool{}
	for waiting := callees[0]; len(waiting) > 0; waiting = waiting[1:] {
		if next := waiting[0]; !used[next] {
			used[next], waiting = true, append(waiting, callees[next]...)
		}
	}
	return used
}
