// Package spirv splits SPIR-V modules into instructions, and joins them again.
package spirv

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
)

const (
	magic       = 0x07230203
	wordSize    = 4
	headerWords = 5
)

// The opcodes that the project reads or writes, from the SPIR-V specification.
const (
	OpUndef             = 1
	OpName              = 5
	OpMemberName        = 6
	OpEntryPoint        = 15
	OpTypeVoid          = 19
	OpTypeArray         = 28
	OpTypeRuntimeArray  = 29
	OpTypeStruct        = 30
	OpTypePointer       = 32
	OpConstantTrue      = 41
	OpConstantFalse     = 42
	OpConstant          = 43
	OpSpecConstantOp    = 52
	OpFunction          = 54
	OpFunctionParameter = 55
	OpFunctionCall      = 57
	OpVariable          = 59
	OpLoad              = 61
	OpStore             = 62
	OpAccessChain       = 65
	OpDecorate          = 71
	OpMemberDecorate    = 72
	OpLogicalOr         = 166
	OpLogicalAnd        = 167
	OpLogicalNot        = 168
	OpIEqual            = 170
	OpINotEqual         = 171
	OpBitwiseOr         = 197
	OpBitwiseAnd        = 199
	OpAtomicStore       = 228
	OpAtomicXor         = 242 // the last of the atomic operations that follow OpAtomicStore
	OpPhi               = 245
	OpLabel             = 248
	OpBranch            = 249
	OpBranchConditional = 250
	OpSwitch            = 251
	OpReturnValue       = 254
)

// The decorations, likewise.
const (
	DecorationSpecID      = 1
	DecorationBlock       = 2
	DecorationArrayStride = 6
	DecorationNonWritable = 24
	DecorationOffset      = 35
)

// StorageClassPhysicalStorageBuffer is that of memory that is reached by its device address.
const StorageClassPhysicalStorageBuffer = 5349

// Module is a shader.
type Module struct {
	Header [headerWords]uint32
	Code   []Instruction
}

// Instruction is an opcode with its operands. If it has a result, they start with its type and its id.
type Instruction struct {
	Op       uint32
	Operands []uint32
}

// Text returns the literal string that starts at operand i.
func (in Instruction) Text(i int) string {
	text, _, _ := bytes.Cut(appendWords(nil, in.Operands[i:]...), []byte{0})
	return string(text)
}

// Decode reads a little-endian module. It checks the instructions' lengths, but not their meaning.
func Decode(data []byte) (*Module, error) {
	if len(data) < headerWords*wordSize || len(data)%wordSize != 0 || binary.LittleEndian.Uint32(data) != magic {
		return nil, errors.New("not a little-endian SPIR-V module")
	}
	words := make([]uint32, len(data)/wordSize)
	for i := range words {
		words[i] = binary.LittleEndian.Uint32(data[wordSize*i:])
	}
	m := &Module{Header: [headerWords]uint32(words)}
	for start := headerWords; start < len(words); {
		end := start + int(words[start]>>16)
		if end == start || end > len(words) {
			return nil, fmt.Errorf("the SPIR-V instruction at byte %d has a bad length", wordSize*start)
		}
		m.Code = append(m.Code, Instruction{words[start] & 0xffff, words[start+1 : end : end]})
		start = end
	}
	return m, nil
}

// Encode is the inverse of [Decode].
func (m *Module) Encode() []byte {
	data := appendWords(nil, m.Header[:]...)
	for _, in := range m.Code {
		data = appendWords(data, uint32(len(in.Operands)+1)<<16|in.Op)
		data = appendWords(data, in.Operands...)
	}
	return data
}

func appendWords(data []byte, words ...uint32) []byte {
	for _, word := range words {
		data = binary.LittleEndian.AppendUint32(data, word)
	}
	return data
}
