package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // instructions read best unqualified
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// leaf sends the ends of trees, instances and boxes elsewhere. Given triangles, it finds those that
// the ray's line may cross, and if there are any it falls through to testTriangle.
func (g *generator) leaf() {
	CMPL(g.current.As32(), operand.I8(-1))
	JEQ(label("leave"))
	CMPQ(g.query.field("placement").Mem, imm(0))
	JEQ(label("enter"))
	mesh := g.mesh()
	CMPQ(mesh.field("boxes").Mem, imm(0))
	JNE(label("offerBox"))

	table, count := g.leafTable(mesh, g.current)
	x, y := g.project(table, count)

	Comment("Rounding is monotonic, so comparing the rounded products of an edge function can give",
		"a tie but never the wrong sign. Ties are kept, for the exact test to settle.")
	positive, negative := YMM(), YMM()
	for a := range 3 {
		b := (a + 1) % 3
		p, q := YMM(), YMM()
		VMULPS(x[a], y[b], p)
		VMULPS(y[a], x[b], q)
		if a == 0 {
			VCMPPS(imm(greaterOrEqual), q, p, positive)
			VCMPPS(imm(lessOrEqual), q, p, negative)
			continue
		}
		t := YMM()
		VCMPPS(imm(greaterOrEqual), q, p, t)
		VANDPS(t, positive, positive)
		VCMPPS(imm(lessOrEqual), q, p, t)
		VANDPS(t, negative, negative)
	}
	pending := GP32()
	VORPS(negative, positive, positive)
	VMOVMSKPS(positive, pending)
	BZHIL(count.As32(), pending, pending)
	JZ(label("resume"))
	MOVL(g.current.As32(), g.query.field("leaf").Mem)
	MOVL(pending, g.query.field("pending").Mem)
}

// mesh returns the current placement's mesh.
func (g *generator) mesh() value {
	mesh := GP64()
	MOVQ(g.query.field("placement").Mem, mesh)
	MOVQ(g.at("placement", mesh).field("mesh").Mem, mesh)
	return g.at("Mesh", mesh)
}

// leafTable is Mesh.leaf.
func (g *generator) leafTable(mesh value, leaf reg.GPVirtual) (table, count reg.GPVirtual) {
	table, count = g.firstPrimitive(leaf), GP64()
	IMUL3Q(imm(4*g.integer("leafRows")), table, table)
	ADDQ(mesh.field("leaves").Mem, table)
	MOVL(leaf.As32(), count.As32())
	ANDL(imm(1<<g.integer("countBits")-1), count.As32())
	INCL(count.As32())
	return table, count
}

// project is rayFrame.project for a whole leaf. It fills Query.projected, and returns x and y by
// corner. Lanes past count hold garbage.
func (g *generator) project(table, count reg.GPVirtual) (x, y [3]reg.VecVirtual) {
	Comment("Take the vertices to the ray's frame.")
	frame, projected := g.query.field("frame"), g.query.field("projected")
	threeRows := GP64()
	LEAQ(operand.Mem{Base: count, Index: count, Scale: 2}, threeRows)
	translated := func(axis int) (corners [3]reg.VecVirtual) {
		rows := GP64()
		MOVL(frame.field("axes").element(axis).Mem, rows.As32())
		IMULL(threeRows.As32(), rows.As32())
		LEAQ(operand.Mem{Base: table, Index: rows, Scale: 4}, rows)
		origin := broadcast(frame.field("origin").element(axis))
		for corner, row := range []operand.Mem{
			{Base: rows}, {Base: rows, Index: count, Scale: 4}, {Base: rows, Index: count, Scale: 8},
		} {
			corners[corner] = YMM()
			VMOVUPS(row, corners[corner])
			VSUBPS(origin, corners[corner], corners[corner])
		}
		return corners
	}
	z, x, y := translated(2), translated(0), translated(1)
	for axis, corners := range [][3]reg.VecVirtual{x, y} {
		shear, t := broadcast(frame.field("shear").element(axis)), YMM()
		for corner, v := range corners {
			VMULPS(shear, z[corner], t)
			VSUBPS(t, v, v)
		}
	}
	for axis, corners := range [][3]reg.VecVirtual{x, y, z} {
		for corner, v := range corners {
			VMOVUPS(v, projected.element(axis).element(corner).Mem)
		}
	}
	return x, y
}
