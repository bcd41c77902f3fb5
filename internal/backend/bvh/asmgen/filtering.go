package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // instructions read best unqualified
	"github.com/mmcloughlin/avo/reg"
)

// filtering is AVX-512 with the leaf test of AVX2: a filter in float32, and then an exact test of each triangle that is
// left. That takes fewer instructions but more branches, which suits a batch.
type filtering struct{ avx512 }

func (g filtering) intersect(l leaf, column reg.GPVirtual) intersection {
	return g.intersectOne(l, column)
}

// mayCross is avx2.filterHalf for all the triangles. It leaves the projected vertices in the scratch memory.
func (g filtering) mayCross(l leaf) reg.GPVirtual {
	frame := g.query.field("frame")
	var projected [3]reg.VecVirtual
	for axis, row := range g.rows(l) {
		projected[axis] = ZMM()
		VMOVUPS(row, projected[axis])
		VSUBPS_BCST(frame.field("origin").element(axis).Mem, projected[axis], projected[axis])
	}
	for axis, v := range projected {
		if axis < 2 {
			t := ZMM()
			VMULPS_BCST(frame.field("shear").element(axis).Mem, projected[2], t)
			VSUBPS(t, v, v)
		}
		VMOVUPS(v, g.scratchLine(axis))
	}

	triangles := ZMM()
	VPMOVZXWD(l.header.field("triangles").Mem, triangles)
	var x, y [3]reg.VecVirtual
	for corner := range 3 {
		places := triangles
		if corner > 0 {
			places = ZMM()
			VPSRLD(imm(corner*g.integer("cornerBits")), triangles, places)
		}
		x[corner], y[corner] = ZMM(), ZMM()
		VPERMPS(projected[0], places, x[corner])
		VPERMPS(projected[1], places, y[corner])
	}
	positive, negative := K(), K()
	VPTESTMD(triangles, triangles, positive)
	KMOVW(positive, negative)
	for a := range 3 {
		b, p, q := (a+1)%3, ZMM(), ZMM()
		VMULPS(x[a], y[b], p)
		VMULPS(y[a], x[b], q)
		VCMPPS(imm(greaterOrEqual), q, p, positive, positive)
		VCMPPS(imm(lessOrEqual), q, p, negative, negative)
	}
	crossed := GP64()
	KORW(negative, positive, positive)
	KMOVW(positive, crossed.As32())
	return crossed
}
