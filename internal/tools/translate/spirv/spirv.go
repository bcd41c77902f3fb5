// Package spirv reads the layout of structs from a SPIR-V module, so that tests can hold what a
// shader expects against what Go stores.
package spirv

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
)

// Struct is a struct or block whose members have offsets.
type Struct struct {
	Name    string // empty if the module has been stripped
	Members []Member
}

// Member is one member of a [Struct].
type Member struct {
	Name   string
	Offset int
	// ArrayStride is that of the outermost dimension, or 0 if the member is not an array.
	ArrayStride int
}

// Numbers from the SPIR-V specification.
const (
	magic       = 0x07230203
	wordSize    = 4
	headerWords = 5

	opName           = 5
	opMemberName     = 6
	opTypeStruct     = 30
	opDecorate       = 71
	opMemberDecorate = 72

	decorationArrayStride = 6
	decorationOffset      = 35
)

// operands are the words of an instruction after its first.
type operands []byte

func (o operands) count() int        { return len(o) / wordSize }
func (o operands) word(i int) uint32 { return binary.LittleEndian.Uint32(o[i*wordSize:]) }

func (o operands) text(i int) string {
	text, _, _ := bytes.Cut(o[i*wordSize:], []byte{0})
	return string(text)
}

type memberID struct{ structure, index uint32 }

// reader collects names and decorations, which a module puts before its types.
type reader struct {
	names       map[uint32]string
	strides     map[uint32]int
	memberNames map[memberID]string
	offsets     map[memberID]int
	structs     []Struct
}

// Structs lists the structs of a little-endian module that have an explicit layout, in the module's
// order. A name appears more than once if the struct is used under several layouts.
func Structs(module []byte) ([]Struct, error) {
	if len(module) < headerWords*wordSize || len(module)%wordSize != 0 || binary.LittleEndian.Uint32(module) != magic {
		return nil, errors.New("not a little-endian SPIR-V module")
	}
	r := reader{
		names: map[uint32]string{}, strides: map[uint32]int{},
		memberNames: map[memberID]string{}, offsets: map[memberID]int{},
	}
	for start := headerWords * wordSize; start < len(module); {
		first := binary.LittleEndian.Uint32(module[start:])
		end := start + int(first>>16)*wordSize
		if end == start || end > len(module) {
			return nil, fmt.Errorf("the SPIR-V instruction at byte %d has a bad length", start)
		}
		r.read(first&0xffff, module[start+wordSize:end])
		start = end
	}
	return r.structs, nil
}

func (r *reader) read(opcode uint32, o operands) {
	switch n := o.count(); {
	case opcode == opName && n >= 2:
		r.names[o.word(0)] = o.text(1)
	case opcode == opMemberName && n >= 3:
		r.memberNames[memberID{o.word(0), o.word(1)}] = o.text(2)
	case opcode == opDecorate && n == 3 && o.word(1) == decorationArrayStride:
		r.strides[o.word(0)] = int(o.word(2))
	case opcode == opMemberDecorate && n == 4 && o.word(2) == decorationOffset:
		r.offsets[memberID{o.word(0), o.word(1)}] = int(o.word(3))
	case opcode == opTypeStruct && n >= 2:
		s := Struct{Name: r.names[o.word(0)]}
		for i := range n - 1 {
			id := memberID{o.word(0), uint32(i)}
			offset, ok := r.offsets[id]
			if !ok {
				return
			}
			s.Members = append(s.Members, Member{r.memberNames[id], offset, r.strides[o.word(i+1)]})
		}
		r.structs = append(r.structs, s)
	}
}
