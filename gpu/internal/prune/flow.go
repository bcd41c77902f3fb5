package prune

import "github.com/metatron-render/metatron/internal/base/spirv"

// flow finds the blocks that can run, by conditional constant propagation (Wegman and Zadeck 1991) over
// the few operations that tests of feature bits are made of.
type flow struct {
	functions map[uint32][]spirv.Instruction // those that have not been visited yet
	known     map[uint32]uint32              // by id; a function's stands for its result. True is 1
	live      map[uint32]bool
	edges     map[[2]uint32]bool
	branches  map[uint32][]uint32 // the operands of a block's conditional branch
	opposites map[uint32]uint32   // what each negation is of
}

// Ids that no module has, for values that follow from the branch that was taken.
const (
	no  = 1<<32 - 2
	yes = 1<<32 - 1
)

func newFlow(code []spirv.Instruction, constants map[uint32]uint32) *flow {
	f := &flow{
		functions: map[uint32][]spirv.Instruction{}, known: map[uint32]uint32{no: 0, yes: 1},
		live: map[uint32]bool{}, edges: map[[2]uint32]bool{}, branches: map[uint32][]uint32{}, opposites: map[uint32]uint32{},
	}
	var function uint32
	for _, in := range code {
		switch args := in.Operands; {
		case in.Op == spirv.OpFunction:
			function = args[1]
		case function != 0:
			f.functions[function] = append(f.functions[function], in)
		case in.Op == spirv.OpDecorate && args[1] == spirv.DecorationSpecID:
			value, given := constants[args[2]]
			f.set(args[0], value, given)
		case in.Op == spirv.OpConstantTrue:
			f.set(args[1], 1, true)
		case in.Op == spirv.OpConstantFalse:
			f.set(args[1], 0, true)
		case in.Op == spirv.OpConstant:
			f.set(args[1], args[2], len(args) == 3)
		case in.Op == spirv.OpSpecConstantOp:
			f.fold(args[2], args[1], args[3:])
		}
	}
	for function := range f.functions {
		f.visit(function)
	}
	return f
}

func (f *flow) set(id, value uint32, known bool) {
	if delete(f.known, id); known {
		f.known[id] = value
	}
}

// visit goes over a function until it finds no new edge. Shaders have no recursion.
func (f *flow) visit(function uint32) {
	body, waiting := f.functions[function]
	if !waiting {
		return
	}
	delete(f.functions, function)
	for edges := -1; edges != len(f.edges); {
		edges = len(f.edges)
		var block uint32
		var results []uint32
		for _, in := range body {
			switch args := in.Operands; {
			case in.Op == spirv.OpLabel:
				f.live[args[0]] = f.live[args[0]] || block == 0
				block = args[0]
			case !f.live[block]:
			case in.Op == spirv.OpReturnValue:
				results = append(results, args[0])
			default:
				f.step(block, in)
			}
		}
		f.merge(function, results)
	}
}

func (f *flow) step(block uint32, in spirv.Instruction) {
	var targets []uint32
	switch args := in.Operands; in.Op {
	case spirv.OpBranch:
		targets = args
	case spirv.OpSwitch:
		targets = args[1:] // a literal that is taken for a block only keeps that alive
	case spirv.OpBranchConditional:
		targets, f.branches[block] = args[1:3], args
		if condition, known := f.known[args[0]]; known {
			targets = targets[1-condition:][:1]
		}
	case spirv.OpPhi:
		var values []uint32
		for i := 2; i < len(args); i += 2 {
			if f.edges[[2]uint32{args[i+1], block}] {
				values = append(values, f.along(args[i], args[i+1], block))
			}
		}
		f.merge(args[1], values)
	case spirv.OpFunctionCall:
		f.visit(args[2])
		f.merge(args[1], args[2:3])
	case spirv.OpLogicalAnd, spirv.OpLogicalOr, spirv.OpLogicalNot:
		f.fold(in.Op, args[1], args[2:])
	}
	for _, target := range targets {
		f.live[target], f.edges[[2]uint32{block, target}] = true, true
	}
}

// along returns what a value is on an edge: a branch's condition, or its opposite, is settled there.
func (f *flow) along(value, from, to uint32) uint32 {
	switch branch := f.branches[from]; {
	case branch == nil || branch[1] == branch[2] || branch[0] != value && f.opposites[branch[0]] != value:
		return value
	case (branch[1] == to) == (branch[0] == value):
		return yes
	default:
		return no
	}
}

// merge makes an id known if all the values that it can take are known, and alike.
func (f *flow) merge(id uint32, values []uint32) {
	known, value := len(values) > 0, uint32(0)
	for i, from := range values {
		next, ok := f.known[from]
		known, value = known && ok && (i == 0 || next == value), next
	}
	f.set(id, value, known)
}

func (f *flow) fold(op, id uint32, operands []uint32) {
	a, knowA := f.known[operands[0]]
	b, knowB := f.known[operands[len(operands)-1]]
	switch op {
	case spirv.OpLogicalAnd, spirv.OpBitwiseAnd:
		f.set(id, a&b, knowA && (knowB || a == 0) || knowB && b == 0)
	case spirv.OpBitwiseOr:
		f.set(id, a|b, knowA && knowB)
	case spirv.OpLogicalOr:
		f.set(id, a|b, knowA && knowB || a|b == 1)
	case spirv.OpLogicalNot:
		f.opposites[id] = operands[0]
		f.set(id, 1-a, knowA)
	case spirv.OpIEqual:
		f.set(id, 1-min(a^b, 1), knowA && knowB)
	case spirv.OpINotEqual:
		f.set(id, min(a^b, 1), knowA && knowB)
	}
}
