package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // instructions read best unqualified
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// halfLine is the size of a YMM register.
const halfLine = lineBytes / 2

// avx2 takes nodes and leaves in two halves. It filters a leaf in float32, and tests what remains one
// triangle at a time. That needs the registers that hold the ray.
type avx2 struct {
	*generator
	inverse, near, far [3]reg.VecVirtual
}

func (g *avx2) afterLeaf() string { return "resume" }

// These lines of the scratch memory hold what there are too few registers for.
const orderShiftLine, tMaxLine = 5, 6

func (g *avx2) loadRay(ray value) {
	for axis := range 3 {
		g.inverse[axis] = broadcast(ray.field("inverse").element(axis))
		g.near[axis] = broadcast(ray.field("near").element(axis))
		g.far[axis] = broadcast(ray.field("far").element(axis))
	}
	VMOVUPS(broadcast(ray.field("orderShift")), g.scratchLine(orderShiftLine))
	VMOVUPS(broadcast(g.query.field("tMax")), g.scratchLine(tMaxLine))
}

// testBoxes returns the distance at which the ray enters each child, with all bits set where it misses.
func (g *avx2) testBoxes(node value) (enter [2]reg.VecVirtual) {
	Comment("Distances are compared as integers, which is never slower.")
	var leave [2]reg.VecVirtual
	for half := range 2 {
		enter[half], leave[half] = YMM(), YMM()
		VPXOR(enter[half], enter[half], enter[half])
		VMOVDQU(g.scratchLine(tMaxLine), leave[half])
	}
	for axis := range 3 {
		distance := func(row operand.Mem, offset reg.VecVirtual) reg.VecVirtual {
			t := YMM()
			VMOVUPS(row, t)
			VFMSUB213PS(offset, g.inverse[axis], t)
			return t
		}
		nearRow, farRow := g.planes(node, axis)
		for half := range 2 {
			VPMAXSD(distance(nearRow.Offset(half*halfLine), g.near[axis]), enter[half], enter[half])
			VPMINSD(distance(farRow.Offset(half*halfLine), g.far[axis]), leave[half], leave[half])
		}
	}
	for half, missed := range leave {
		VPCMPGTD(leave[half], enter[half], missed)
		VPOR(missed, enter[half], enter[half])
	}
	return enter
}

func (g *avx2) orderChildren(node value) (hits reg.GPVirtual, push func()) {
	enter, children := g.testBoxes(node), node.field("children")

	Comment("Order the children from far to near.")
	var distances [2]reg.VecVirtual
	masks := [2]reg.GPVirtual{GP64(), GP64()}
	for half, mask := range masks {
		order, upper := YMM(), YMM()
		VMOVDQU(node.field("order").Offset(half*halfLine), order)
		VPSRLVD(g.scratchLine(orderShiftLine), order, order)
		VPSLLD(imm(28), order, upper)
		VMOVDQU(permute16(children.Mem, children.Offset(halfLine), order, upper), g.scratchLine(0).Offset(half*halfLine))
		distances[half] = permute16(enter[0], enter[1], order, upper)
		VMOVMSKPS(distances[half], mask.As32())
		XORL(operand.U32(0xff), mask.As32())
	}
	hits = GP64()
	RORXL(imm(32-8), masks[1].As32(), hits.As32())
	ORL(masks[0].As32(), hits.As32())
	return hits, func() {
		for half, mask := range masks {
			g.push(g.scratchLine(0).Offset(half*halfLine), distances[half], mask)
		}
	}
}

// permute16 picks lanes from two vectors: from the second where upper has its sign bit set.
func permute16(first, second operand.Op, places, upper reg.VecVirtual) reg.VecVirtual {
	a, b := YMM(), YMM()
	VPERMPS(first, places, a)
	VPERMPS(second, places, b)
	VBLENDVPS(upper, b, a, a)
	return a
}

// push pushes the lanes in mask.
func (g *avx2) push(refs operand.Op, distances reg.VecVirtual, mask reg.GPVirtual) {
	lanes, t := g.compactor(mask), YMM()
	VPERMD(refs, lanes, t)
	VMOVDQU(t, g.stack(0))
	VPERMD(distances, lanes, t)
	VMOVDQU(t, g.distances(0))
	g.raiseTop(mask)
}

func (g *avx2) prune(tMax reg.VecVirtual) {
	limit := YMM()
	VBROADCASTSS(tMax, limit)
	g.pruneStack(halfLine/4, func(read, mask reg.GPVirtual) {
		distances, near, bits := YMM(), YMM(), GP32()
		VMOVDQU(g.query.field("distances").Idx(read, 4), distances)
		VCMPPS(imm(lessOrEqual), limit, distances, near)
		VMOVMSKPS(near, bits)
		ANDL(bits, mask.As32())
		g.push(g.query.field("stack").Idx(read, 4), distances, mask)
	})
}

// filterLeaf leaves the projected vertices in the scratch memory, a line for each axis.
func (g *avx2) filterLeaf(l leaf) {
	projected := g.project(l)
	for axis, halves := range projected {
		for half, v := range halves {
			VMOVUPS(v, g.scratchLine(axis).Offset(half*halfLine))
		}
	}
	crossed := [2]reg.GPVirtual{g.filterHalf(l, projected, 0), g.filterHalf(l, projected, 1)}
	SHLL(imm(8), crossed[1])
	ORL(crossed[1], crossed[0])
	ANDL(crossed[0], g.pending.As32())
	JZ(label("resume"))
}

// filterHalf returns a mask of those of eight triangles that the ray's line may cross.
func (g *avx2) filterHalf(l leaf, projected [3][2]reg.VecVirtual, half int) reg.GPVirtual {
	triangles := YMM()
	VPMOVZXWD(l.header.field("triangles").element(8*half).Mem, triangles)
	var x, y [3]reg.VecVirtual
	for corner := range 3 {
		places, upper, shift := YMM(), YMM(), corner*g.integer("cornerBits")
		VPSRLD(imm(shift), triangles, places)
		VPSLLD(imm(28-shift), triangles, upper)
		x[corner] = permute16(projected[0][0], projected[0][1], places, upper)
		y[corner] = permute16(projected[1][0], projected[1][1], places, upper)
	}

	Comment("Rounding is monotonic, so comparing the rounded products of an edge function can give",
		"a tie but never the wrong sign. Ties are kept, for the exact test to settle.")
	positive, negative := YMM(), YMM()
	VPXOR(negative, negative, negative)
	VPCMPGTD(negative, triangles, positive)
	VMOVDQU(positive, negative)
	for a := range 3 {
		b := (a + 1) % 3
		p, q, t := YMM(), YMM(), YMM()
		VMULPS(x[a], y[b], p)
		VMULPS(y[a], x[b], q)
		VCMPPS(imm(greaterOrEqual), q, p, t)
		VANDPS(t, positive, positive)
		VCMPPS(imm(lessOrEqual), q, p, t)
		VANDPS(t, negative, negative)
	}
	crossed := GP32()
	VORPS(negative, positive, positive)
	VMOVMSKPS(positive, crossed)
	return crossed
}

func (g *avx2) intersect(l leaf, column reg.GPVirtual) intersection { return g.intersectOne(l, column) }

// intersectOne is rayFrame.intersect, for a projection in the scratch memory.
func (g *generator) intersectOne(l leaf, column reg.GPVirtual) intersection {
	Comment("Test one triangle exactly, in float64.")
	zero := XMM()
	VXORPS(zero, zero, zero)
	widen := func(m operand.Mem) reg.VecVirtual {
		r := XMM()
		VCVTSS2SD(m, zero, r)
		return r
	}
	var x, y, z [3]reg.VecVirtual
	triangle := GP32()
	MOVWLZX(l.header.field("triangles").Idx(column, 2), triangle)
	for corner := range 3 {
		place := GP64()
		RORXL(imm(corner*g.integer("cornerBits")), triangle, place.As32())
		ANDL(imm(g.integer("maxVertices")-1), place.As32())
		coordinate := func(axis int) reg.VecVirtual { return widen(g.scratchLine(axis).Idx(place, 4)) }
		x[corner], y[corner], z[corner] = coordinate(0), coordinate(1), coordinate(2)
	}
	weights := edgeFunctions(XMM, VMULSD, VFMSUB231SD, x, y)
	least, most := reduce(XMM, VMINSD, weights), reduce(XMM, VMAXSD, weights)
	VMULSD(least, most, most)
	VUCOMISD(most, zero)
	JHI(label("nextTriangle"))

	sum, scale := reduce(XMM, VADDSD, weights), XMM()
	VMOVSD(g.one64, scale)
	VDIVSD(sum, scale, scale)
	for corner := range z {
		VMULSD(weights[corner], z[corner], z[corner])
	}
	t := reduce(XMM, VADDSD, z)
	VMULSD(widen(g.query.field("frame", "shear").element(2).Mem), t, t)
	VMULSD(scale, t, t)
	VCVTSD2SS(t, t, t)
	VUCOMISS(zero, t)
	JLS(label("nextTriangle"))
	VUCOMISS(g.query.field("tMax").Mem, t)
	JCC(label("nextTriangle"))
	return intersection{t, scale, [2]operand.Op{weights[1], weights[2]}}
}
