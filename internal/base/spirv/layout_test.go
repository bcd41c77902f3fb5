package spirv

import (
	"encoding/binary"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func assemble(instructions ...[]uint32) []byte {
	words := []uint32{magic, 0x10500, 0, 100, 0}
	for _, in := range instructions {
		words = append(append(words, uint32(len(in))<<16|in[0]), in[1:]...)
	}
	var module []byte
	for _, word := range words {
		module = binary.LittleEndian.AppendUint32(module, word)
	}
	return module
}

func TestStructsListsOnlyThoseWithOffsets(t *testing.T) {
	got, err := Structs(assemble(
		[]uint32{OpName, 10, 'S'},
		[]uint32{OpMemberName, 10, 0, 'a'},
		[]uint32{OpMemberName, 10, 1, 'b'},
		[]uint32{OpDecorate, 2, DecorationArrayStride, 12},
		[]uint32{OpMemberDecorate, 10, 0, DecorationOffset, 0},
		[]uint32{OpMemberDecorate, 10, 1, DecorationOffset, 8},
		[]uint32{OpTypeStruct, 10, 1, 2},
		[]uint32{OpTypeStruct, 11, 1, 2},
	))
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]Struct{{"S", []Member{{"a", 0, 0}, {"b", 8, 12}}}}, got); diff != "" {
		t.Error(diff)
	}
}

func TestStructsRejectsMalformedModules(t *testing.T) {
	whole := assemble([]uint32{OpName, 10, 'S'})
	for name, module := range map[string][]byte{
		"empty":                 nil,
		"wrong magic":           make([]byte, 20),
		"partial word":          whole[:len(whole)-1],
		"truncated instruction": whole[:len(whole)-wordSize],
		"instruction of size 0": append(assemble(), 0, 0, 0, 0),
	} {
		if _, err := Structs(module); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
