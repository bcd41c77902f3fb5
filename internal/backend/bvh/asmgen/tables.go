package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build" //nolint:revive // instructions read best unqualified
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tables are the addresses of read-only data.
type tables struct {
	// compaction lists, for each 8-bit mask, the lanes that are set, a byte each.
	compaction operand.Mem
	// rotations holds rayFrame.axes for each choice of z.
	rotations operand.Mem

	// These are vectors of four equal floats.
	signBit, one, minSlope, slack, worldSlack operand.Mem
	// one64 is a single float64.
	one64 operand.Mem
}

func emitTables(l layout) tables {
	var t tables
	t.compaction = GLOBL("compaction", RODATA|NOPTR)
	for mask := range 256 {
		var lanes uint64
		for lane := 7; lane >= 0; lane-- {
			if mask>>lane&1 != 0 {
				lanes = lanes<<8 | uint64(lane)
			}
		}
		DATA(8*mask, operand.U64(lanes))
	}
	t.rotations = words("rotations", 1, 2, 0, 3, 2, 0, 1, 3, 0, 1, 2, 3)
	t.signBit = splat("signBit", math.Float32frombits(1<<31))
	t.one = splat("one", 1)
	t.minSlope = splat("minSlope", l.float("minSlope"))
	t.slack = splat("slack", l.float("slack"))
	t.worldSlack = splat("worldSlack", l.float("worldSlack"))
	t.one64 = ConstData("one64", operand.F64(1))
	return t
}

func words(name string, values ...uint32) operand.Mem {
	table := GLOBL(name, RODATA|NOPTR)
	for i, v := range values {
		DATA(4*i, operand.U32(v))
	}
	return table
}

func splat(name string, x float32) operand.Mem {
	bits := math.Float32bits(x)
	return words(name, bits, bits, bits, bits)
}

// compactor returns the permutation that moves the lanes in mask to the front.
func (t tables) compactor(mask reg.GPVirtual) reg.VecVirtual {
	table, lanes := GP64(), YMM()
	LEAQ(t.compaction, table)
	VPMOVZXBD(operand.Mem{Base: table, Index: mask, Scale: 8}, lanes)
	return lanes
}
