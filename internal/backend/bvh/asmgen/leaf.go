package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // instructions read best unqualified
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// leafLines is the most cache lines in a leaf. Fetching them together spares a hit a second wait, for its ID.
const leafLines = 6

// leaf is the Go type of that name.
type leaf struct {
	header value
	size   int // of the header
	ref    reg.GPVirtual
}

// intersection is a hit that is yet to be written.
type intersection struct {
	t reg.VecVirtual
	// scale is 1 over the sum of the corners' weights, in float64.
	scale reg.VecVirtual
	// weights are those of corners 1 and 2.
	weights [2]operand.Op
}

// leaf is Query.testLeaf for g.current. It sends anything but a leaf to "other".
func (g *generator) leaf() {
	TESTB(g.imm8("leafBit"), g.current.As8())
	JZ(label("other"))
	MOVL(operand.U32(1<<g.integer("leafSize")-1), g.pending.As32())

	Label("testLeaf")
	l, space := g.currentLeaf(), GP64()
	for line := 1; line < leafLines; line++ {
		PREFETCHT0(l.header.Offset(line * lineBytes))
	}
	MOVL(l.header.field("space").Mem, space.As32())
	CMPL(space.As32(), g.query.field("space").Mem)
	JNE(label("changeSpace"))
	Label("filter")
	g.unit.filterLeaf(l)
	g.testTriangles(l)

	Label("changeSpace")
	g.setSpace(space)
	JMP(label("filter"))
}

// currentLeaf is tree.leaf for g.current.
func (g *generator) currentLeaf() leaf {
	pointer := GP64()
	MOVL(g.current.As32(), pointer.As32())
	ANDL(operand.I8(-g.integer("lineWords")), pointer.As32())
	LEAQ(operand.Mem{Base: g.words, Index: pointer, Scale: 4}, pointer)
	return leaf{g.at("leafHeader", pointer), g.sizeOf("leafHeader"), g.current}
}

// rowLength is ref.rowLength.
func (l leaf) rowLength() reg.GPVirtual {
	n := GP64()
	MOVL(l.ref.As32(), n.As32())
	ANDL(imm(0b1100), n.As32())
	ADDL(imm(4), n.As32())
	return n
}

// rows addresses the rows of a leaf in the order of the ray's frame.
func (g *generator) rows(l leaf) (rows [3]operand.Mem) {
	length := l.rowLength()
	for axis := range rows {
		offset := GP64()
		MOVL(g.query.field("frame", "axes").element(axis).Mem, offset.As32())
		IMULL(length.As32(), offset.As32())
		rows[axis] = l.header.Offset(l.size).Idx(offset, 4)
	}
	return rows
}

// project is rayFrame.project, short of the conversion to float64. It returns the vertices by axis, in two halves.
func (g *generator) project(l leaf) (projected [3][2]reg.VecVirtual) {
	Comment("Take the vertices to the ray's frame. Lanes past the end of a row hold garbage.")
	frame := g.query.field("frame")
	for axis, row := range g.rows(l) {
		origin := broadcast(frame.field("origin").element(axis))
		for half := range 2 {
			v := YMM()
			VMOVUPS(row.Offset(half*halfLine), v)
			VSUBPS(origin, v, v)
			projected[axis][half] = v
		}
	}
	for axis := range 2 {
		shear := broadcast(frame.field("shear").element(axis))
		for half, v := range projected[axis] {
			t := YMM()
			VMULPS(shear, projected[2][half], t)
			VSUBPS(t, v, v)
		}
	}
	return projected
}

// testTriangles takes the pending triangles in turn, of which there is at least one.
func (g *generator) testTriangles(l leaf) {
	Label("triangle")
	column := GP64()
	TZCNTL(g.pending.As32(), column.As32())
	BLSRL(g.pending.As32(), g.pending.As32())
	hit := g.unit.intersect(l, column)

	Comment("The ray meets the back if scale has the sign of its direction along z.")
	back, t := GP32(), GP32()
	VMOVMSKPD(hit.scale, back)
	MOVL(g.query.field("frame", "shear").element(2).Mem, t)
	NOTL(t)
	SHRL(imm(31), t)
	XORL(t, back)
	ANDL(imm(1), back)

	Comment("Gather the flags of a triangle that would make this hit a candidate.")
	MOVL(back, t)
	NEGL(t)
	ANDL(g.query.field("flags").Mem, t)
	ANDL(g.imm8("OfferBackFaces"), t)
	SHLL(log2(g.integer("singleSidedBit")/g.integer("OfferBackFaces")), t)
	ORL(g.imm32("filteredBit"), t)
	TESTW(t.As16(), l.header.field("triangles").Idx(column, 2))
	JNZ(label("offerTriangle"))

	MOVB(imm(1), g.query.field("found").Mem)
	TESTL(g.imm32("AnyHit"), g.query.field("flags").Mem)
	JNZ(label("finish"))
	g.writeHit(g.query.field("committed"), l, column, hit, back)
	VMOVSS(hit.t, g.query.field("tMax").Mem)
	g.unit.prune(hit.t)

	Label("nextTriangle")
	TESTL(g.pending.As32(), g.pending.As32())
	JZ(label(g.unit.afterLeaf()))
	JMP(label("triangle"))

	Label("offerTriangle")
	g.writeHit(g.query.field("candidate"), l, column, hit, back)
	JMP(label("suspend"))
}

// writeHit falls through.
func (g *generator) writeHit(to value, l leaf, column reg.GPVirtual, hit intersection, back reg.GPVirtual) {
	MOVB(back.As8(), to.field("Back").Mem)
	VMOVSS(hit.t, to.field("T").Mem)
	for i, name := range []string{"U", "V"} {
		t := XMM()
		VMULSD(hit.weights[i], hit.scale, t)
		VCVTSD2SS(t, t, t)
		VMOVSS(t, to.field(name).Mem)
	}
	instance := GP32()
	MOVL(g.query.field("instance").Mem, instance)
	ADDL(l.header.field("instance").Mem, instance)
	MOVL(instance, to.field("Instance").Mem)

	id := l.rowLength()
	LEAQ(operand.Mem{Base: id, Index: id, Scale: 2}, id)
	LEAQ(operand.Mem{Base: id, Index: column, Scale: 2}, id)
	LEAQ(l.header.Offset(l.size).Idx(id, 4), id)
	g.writeID(to, g.at("primitiveID", id))
}

// writeID copies a primitiveID into a Hit.
func (g *generator) writeID(hit, id value) {
	t := GP32()
	MOVL(id.field("geometry").Mem, t)
	MOVL(t, hit.field("Geometry").Mem)
	MOVL(id.field("index").Mem, t)
	MOVL(t, hit.field("Triangle").Mem)
}
