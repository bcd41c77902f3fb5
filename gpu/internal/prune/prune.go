// Package prune takes out of a SPIR-V module the calls that its specialization constants rule out.
//
// Mesa inlines every call before it folds a constant, so it would spend seconds on features that a scene
// does not use. Removing only calls leaves the control flow as it is, and so keeps the module valid.
package prune

import "encoding/binary"

// Numbers from the SPIR-V specification.
const (
	headerWords      = 5
	decorationSpecID = 1

	opUndef             = 1
	opTypeVoid          = 19
	opConstant          = 43
	opSpecConstantOp    = 52
	opFunction          = 54
	opFunctionCall      = 57
	opDecorate          = 71
	opLogicalOr         = 166
	opLogicalAnd        = 167
	opLogicalNot        = 168
	opINotEqual         = 171
	opBitwiseAnd        = 199
	opPhi               = 245
	opLabel             = 248
	opBranch            = 249
	opBranchConditional = 250
	opSwitch            = 251
	opReturnValue       = 254
)

// instruction is one of SPIR-V's. If it has a result, it starts with the result's type and id.
type instruction struct {
	op       uint32
	operands []uint32
}

// Calls returns a valid little-endian module without the calls that cannot run, given its 32-bit constants
// by their IDs. The result must be specialized with the same constants.
func Calls(module []byte, constants map[uint32]uint32) []byte {
	code := decode(module)
	flow := newFlow(code, constants)
	out := append(make([]byte, 0, len(module)), module[:4*headerWords]...)
	var void, block uint32
	for _, in := range code {
		switch {
		case in.op == opTypeVoid:
			void = in.operands[0]
		case in.op == opLabel:
			block = in.operands[0]
		case in.op != opFunctionCall || flow.live[block]:
		case in.operands[0] == void:
			continue
		default:
			in = instruction{opUndef, in.operands[:2]}
		}
		out = binary.LittleEndian.AppendUint32(out, uint32(len(in.operands)+1)<<16|in.op)
		for _, word := range in.operands {
			out = binary.LittleEndian.AppendUint32(out, word)
		}
	}
	return out
}

func decode(module []byte) (code []instruction) {
	words := make([]uint32, len(module)/4)
	for i := range words {
		words[i] = binary.LittleEndian.Uint32(module[4*i:])
	}
	for words = words[headerWords:]; len(words) > 0; words = words[words[0]>>16:] {
		code = append(code, instruction{words[0] & 0xffff, words[1 : words[0]>>16]})
	}
	return code
}
