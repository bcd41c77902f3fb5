package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // instructions read best unqualified
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// testTriangle is Query.testTriangle for each pending column. It falls through to commit at a hit
// that needs no verdict.
func (g *generator) testTriangle() {
	Label("nextTriangle")
	pending, column := GP32(), GP64()
	MOVL(g.query.field("pending").Mem, pending)
	TESTL(pending, pending)
	JZ(label("resume"))
	TZCNTL(pending, column.As32())
	BLSRL(pending, pending)
	MOVL(pending, g.query.field("pending").Mem)

	back := g.intersect(column)

	Comment("Identify the hit.")
	hit, leaf, t := g.query.field("candidate"), GP64(), GP64()
	MOVL(g.query.field("leaf").Mem, leaf.As32())
	table, count := g.leafTable(g.mesh(), leaf)
	word := func(row string) reg.GPVirtual {
		w := GP64()
		IMUL3Q(g.imm8(row), count, w)
		ADDQ(column, w)
		MOVL(operand.Mem{Base: table, Index: w, Scale: 4}, w.As32())
		return w
	}
	MOVL(word("triangleRow").As32(), hit.field("Triangle").Mem)
	tag := word("geometryRow").As32()
	MOVL(tag, t.As32())
	ANDL(g.imm32("geometryMask"), t.As32())
	MOVL(t.As32(), hit.field("Geometry").Mem)
	MOVQ(g.query.field("placement").Mem, t)
	MOVL(g.at("placement", t).field("index").Mem, t.As32())
	MOVL(t.As32(), hit.field("Instance").Mem)

	Comment("Gather the flags of a geometry that would make this hit a candidate.")
	NEGL(back.As32())
	ANDL(g.query.field("flags").Mem, back.As32())
	ANDL(g.imm8("OfferBackFaces"), back.As32())
	SHLL(log2(g.integer("singleSidedBit")/g.integer("OfferBackFaces")), back.As32())
	ORL(g.imm32("filteredBit"), back.As32())
	TESTL(back.As32(), tag)
	JNZ(label("suspend"))
}

// intersect is rayFrame.intersect. It goes on to the next triangle at a miss, and otherwise falls
// through and returns Hit.Back as 0 or 1.
func (g *generator) intersect(column reg.GPVirtual) (back reg.GPVirtual) {
	Comment("Test one triangle exactly, in float64.")
	zero := XMM()
	VXORPS(zero, zero, zero)
	widen := func(m operand.Mem) reg.VecVirtual {
		r := XMM()
		VCVTSS2SD(m, zero, r)
		return r
	}
	corners := func(axis int) (v [3]reg.VecVirtual) {
		for corner := range v {
			v[corner] = widen(g.query.field("projected").element(axis).element(corner).Idx(column, 4))
		}
		return v
	}
	x, y := corners(0), corners(1)
	var weights [3]reg.VecVirtual
	for a := range weights {
		b, c := (a+1)%3, (a+2)%3
		weights[a] = XMM()
		VMULSD(y[b], x[c], weights[a])
		VFMSUB231SD(x[b], y[c], weights[a])
	}
	least, most := reduce(VMINSD, weights), reduce(VMAXSD, weights)
	VMULSD(least, most, most)
	VUCOMISD(most, zero)
	JHI(label("nextTriangle"))

	sum, scale := reduce(VADDSD, weights), XMM()
	VDIVSD(sum, widen(g.one), scale)
	z := corners(2)
	for corner := range z {
		VMULSD(weights[corner], z[corner], z[corner])
	}
	t, inverseZ := reduce(VADDSD, z), widen(g.query.field("frame", "shear").element(2).Mem)
	VMULSD(inverseZ, t, t)
	VMULSD(scale, t, t)
	VCVTSD2SS(t, t, t)
	VUCOMISS(zero, t)
	JLS(label("nextTriangle"))
	VUCOMISS(g.query.field("tMax").Mem, t)
	JCC(label("nextTriangle"))

	hit := g.query.field("candidate")
	VMOVSS(t, hit.field("T").Mem)
	for i, name := range []string{"U", "V"} {
		VMULSD(scale, weights[i+1], t)
		VCVTSD2SS(t, t, t)
		VMOVSS(t, hit.field(name).Mem)
	}
	back = GP64()
	VXORPD(inverseZ, sum, sum)
	VMOVMSKPD(sum, back.As32())
	NOTL(back.As32())
	ANDL(imm(1), back.As32())
	MOVB(back.As8(), hit.field("Back").Mem)
	return back
}

// reduce combines three values from left to right.
func reduce(instruction func(...operand.Op), v [3]reg.VecVirtual) reg.VecVirtual {
	r := XMM()
	instruction(v[1], v[0], r)
	instruction(v[2], r, r)
	return r
}

// commit is Query.Confirm.
func (g *generator) commit() {
	MOVB(imm(1), g.query.field("found").Mem)
	TESTL(g.imm32("AnyHit"), g.query.field("flags").Mem)
	JNZ(label("finish"))

	candidate, t := g.query.field("candidate"), GP32()
	for offset := 0; offset < g.sizeOf("Hit"); offset += 4 {
		MOVL(candidate.Offset(offset), t)
		MOVL(t, g.query.field("committed").Offset(offset))
	}
	tMax := broadcast(candidate.field("T"))
	VMOVSS(tMax.AsX(), g.query.field("tMax").Mem)

	Comment("Drop from the stack whatever lies beyond the hit.")
	read, remaining, keep, limit := GP64(), GP64(), GP64(), GP32()
	refs, distances, near := YMM(), YMM(), YMM()
	MOVQ(g.top, remaining)
	XORL(read.As32(), read.As32())
	XORL(g.top.As32(), g.top.As32())
	Label("prune")
	VMOVDQU(g.query.field("stack").Idx(read, 4), refs)
	VMOVDQU(g.query.field("distances").Idx(read, 4), distances)
	VCMPPS(imm(lessOrEqual), tMax, distances, near)
	VMOVMSKPS(near, keep.As32())
	MOVL(g.imm32("width"), limit)
	CMPL(remaining.As32(), limit)
	CMOVLLT(remaining.As32(), limit)
	BZHIL(limit, keep.As32(), keep.As32())
	g.pushSelected(refs, distances, keep)
	ADDQ(g.imm8("width"), read)
	SUBQ(g.imm8("width"), remaining)
	JGT(label("prune"))
	JMP(label("nextTriangle"))
}
