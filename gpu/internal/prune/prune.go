// Package prune takes out of a SPIR-V module the calls that its specialization constants rule out.
//
// Mesa inlines every call before it folds a constant, so it would spend seconds on features that a scene
// does not use. Removing only calls leaves the control flow as it is, and so keeps the module valid.
package prune

import "github.com/metatron-render/metatron/internal/base/spirv"

// Calls returns a valid little-endian module without the calls and functions that cannot run, given its 32-bit
// constants by their IDs. The result must be specialized with the same constants.
func Calls(data []byte, constants map[uint32]uint32) ([]byte, error) {
	module, err := spirv.Decode(data)
	if err != nil {
		return nil, err
	}
	flow := newFlow(module.Code, constants)
	pruned := spirv.Module{Header: module.Header}
	var void, block uint32
	pointers := map[uint32]bool{}
	for _, in := range module.Code {
		switch {
		case in.Op == spirv.OpTypeVoid:
			void = in.Operands[0]
		case in.Op == spirv.OpTypePointer:
			pointers[in.Operands[0]] = true
		case in.Op == spirv.OpLabel:
			block = in.Operands[0]
		case in.Op != spirv.OpFunctionCall || flow.live[block]:
		case pointers[in.Operands[0]]: // Mesa refuses an access chain into an undefined pointer, even in dead code
		case in.Operands[0] == void:
			continue
		default:
			in = spirv.Instruction{Op: spirv.OpUndef, Operands: in.Operands[:2]}
		}
		pruned.Code = append(pruned.Code, in)
	}
	pruned.Code = withoutUnusedFunctions(pruned.Code)
	return pruned.Encode(), nil
}
