package rewrite

import (
	"maps"
	"slices"

	"github.com/metatron-render/metatron/internal/base/spirv"
)

// MarkReadOnly decorates the members of the blocks that a module cannot write as NonWritable. A driver may then
// reorder and merge their loads, and use scalar ones where the address is uniform. glslang 12 refuses readonly
// on a buffer reference that is kept in a variable.
//
// A pointer to a field is a block of its own. So a block counts as written if its contents are part of those
// of a written block, or the other way round.
func MarkReadOnly(m *spirv.Module) {
	types := readTypes(m)
	written := types.writtenBlocks(m)
	var decorations []spirv.Instruction
	for _, block := range slices.Sorted(maps.Keys(types.blocks)) {
		if slices.ContainsFunc(written, func(other uint32) bool { return types.mayOverlap(block, other) }) {
			continue
		}
		for member := range types.parts[block] {
			decorations = append(decorations, spirv.Instruction{Op: spirv.OpMemberDecorate, Operands: []uint32{block, uint32(member), spirv.DecorationNonWritable}})
		}
	}
	first := slices.IndexFunc(m.Code, func(in spirv.Instruction) bool { return in.Op == spirv.OpDecorate })
	m.Code = slices.Insert(m.Code, max(first, 0), decorations...)
}

// typeTable holds a module's types by their ids.
type typeTable struct {
	names    map[uint32]string   // glslang may declare a struct once for each block that holds it
	parts    map[uint32][]uint32 // the members of a struct
	elements map[uint32]uint32   // of an array
	pointees map[uint32]uint32   // of the pointers into device memory
	blocks   map[uint32]bool     // the pointees that are blocks
}

func readTypes(m *spirv.Module) typeTable {
	t := typeTable{
		names: map[uint32]string{}, parts: map[uint32][]uint32{}, elements: map[uint32]uint32{},
		pointees: map[uint32]uint32{}, blocks: map[uint32]bool{},
	}
	decorated := map[uint32]bool{}
	for _, in := range m.Code {
		switch args := in.Operands; {
		case in.Op == spirv.OpName:
			t.names[args[0]] = in.Text(1)
		case in.Op == spirv.OpDecorate && args[1] == spirv.DecorationBlock:
			decorated[args[0]] = true
		case in.Op == spirv.OpTypeStruct:
			t.parts[args[0]] = args[1:]
		case in.Op == spirv.OpTypeArray, in.Op == spirv.OpTypeRuntimeArray:
			t.elements[args[0]] = args[1]
		case in.Op == spirv.OpTypePointer && args[1] == spirv.StorageClassPhysicalStorageBuffer:
			t.pointees[args[0]] = args[2]
			if decorated[args[2]] {
				t.blocks[args[2]] = true
			}
		}
	}
	return t
}

// writtenBlocks follows each store and atomic operation back through its access chains.
func (t typeTable) writtenBlocks(m *spirv.Module) (written []uint32) {
	blockOf := map[uint32]uint32{} // by the id of a pointer
	functions := slices.IndexFunc(m.Code, func(in spirv.Instruction) bool { return in.Op == spirv.OpFunction })
	for _, in := range m.Code[functions:] {
		switch args := in.Operands; {
		case in.Op == spirv.OpStore, in.Op == spirv.OpAtomicStore:
			written = append(written, blockOf[args[0]])
		case in.Op > spirv.OpAtomicStore && in.Op <= spirv.OpAtomicXor:
			written = append(written, blockOf[args[2]])
		case in.Op == spirv.OpAccessChain:
			blockOf[args[1]] = blockOf[args[2]]
		case len(args) >= 2 && t.blocks[t.pointees[args[0]]]: // any other result of such a type
			blockOf[args[1]] = t.pointees[args[0]]
		}
	}
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(written))), func(block uint32) bool { return block == 0 })
}

func (t typeTable) mayOverlap(a, b uint32) bool {
	for _, x := range t.parts[a] {
		for _, y := range t.parts[b] {
			if t.contains(x, y) || t.contains(y, x) {
				return true
			}
		}
	}
	return false
}

// contains takes an array for its element.
func (t typeTable) contains(whole, part uint32) bool {
	switch {
	case t.elements[whole] != 0:
		return t.contains(t.elements[whole], part)
	case t.elements[part] != 0:
		return t.contains(whole, t.elements[part])
	case whole == part, t.names[whole] != "" && t.names[whole] == t.names[part]:
		return true
	}
	return slices.ContainsFunc(t.parts[whole], func(inner uint32) bool { return t.contains(inner, part) })
}
