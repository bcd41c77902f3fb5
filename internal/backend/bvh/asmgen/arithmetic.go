package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // instructions read best unqualified
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// instruction is one of avo's, in a scalar or a vector form.
type instruction func(...operand.Op)

// Predicates of VCMPPS and VCMPPD, and one of VPCMPD.
const (
	unordered          = 0x03
	less               = 0x11
	lessOrEqual        = 0x12
	greaterOrEqual     = 0x1d
	integerLessOrEqual = 0x02
)

// edgeFunctions returns the weight of each corner, as rayFrame.intersect has them.
func edgeFunctions(register func() reg.VecVirtual, multiply, multiplySubtract instruction, x, y [3]reg.VecVirtual) (weights [3]reg.VecVirtual) {
	for a := range weights {
		b, c := (a+1)%3, (a+2)%3
		weights[a] = register()
		multiply(y[b], x[c], weights[a])
		multiplySubtract(x[b], y[c], weights[a])
	}
	return weights
}

// reduce combines three values from left to right.
func reduce(register func() reg.VecVirtual, combine instruction, v [3]reg.VecVirtual) reg.VecVirtual {
	r := register()
	combine(v[1], v[0], r)
	combine(v[2], r, r)
	return r
}

func broadcast(v value) reg.VecVirtual {
	r := YMM()
	VBROADCASTSS(v.Mem, r)
	return r
}
