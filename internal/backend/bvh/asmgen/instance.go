package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // instructions read best unqualified
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// other handles what is neither a node nor a leaf of triangles.
func (g *generator) other() {
	Label("other")
	placement := g.query.field("placement").Mem
	CMPL(g.current.As32(), operand.I8(int32(uint32(g.integer("endOfTree")))))
	JEQ(label("leave"))
	SHRL(g.imm8("indexShift"), g.current.As32())
	CMPQ(placement, imm(0))
	JNE(label("offerBox"))
	g.enter()
	g.offerBox()

	Label("leave")
	CMPQ(placement, imm(0))
	JEQ(label("finish"))
	MOVQ(operand.U32(0), placement)
	MOVL(operand.U32(0), g.query.field("instance").Mem)
	JMP(label("resume"))
}

// enter is Query.enter, for the placement whose index is in g.current.
func (g *generator) enter() {
	placement := g.placement("placements", g.current)
	origin, direction := g.toObject(placement)
	g.setSlabRay(g.query.field("object"), origin, direction, g.slack, "resume")
	g.setFrame(origin, direction)

	t := GP32()
	MOVQ(placement.Base, g.query.field("placement").Mem)
	MOVL(placement.field("index").Mem, t)
	MOVL(t, g.query.field("instance").Mem)
	MOVL(g.imm32("meshSpace"), g.query.field("space").Mem)
	MOVL(placement.field("root").Mem, t)
	MOVL(g.imm32("endOfTree"), g.stack(0))
	MOVL(t, g.stack(1))
	MOVQ(operand.U32(0), g.distances(0))
	ADDQ(imm(2), g.top)
	JMP(label("resume"))
}

// setSpace is Query.setSpace. It overwrites space, and falls through.
func (g *generator) setSpace(space reg.GPVirtual) {
	MOVL(space.As32(), g.query.field("space").Mem)
	g.setFrame(g.toObject(g.placement("spaces", space)))
}

// placement turns an index into one of the scene's slices into a pointer.
func (g *generator) placement(slice string, index reg.GPVirtual) value {
	scene := GP64()
	SHLQ(log2(g.sizeOf("placement")), index)
	MOVQ(g.query.field("scene").Mem, scene)
	ADDQ(g.at("Scene", scene).field(slice).Mem, index)
	return g.at("placement", index)
}

// toObject transforms the query's ray, and rounds as placement.point and placement.vector do.
func (g *generator) toObject(placement value) (origin, direction reg.VecVirtual) {
	Comment("Take the ray to object space.")
	column := func(i int) reg.VecVirtual {
		// The fourth lane is cleared because it holds other data, which could be slow denormals.
		c := XMM()
		VMOVUPS(placement.field("toObject").element(i).Mem, c)
		VINSERTPS(imm(0b1000), c, c, c)
		return c
	}
	columns := []reg.VecVirtual{column(0), column(1), column(2)}
	transform := func(v value) reg.VecVirtual {
		var terms [3]reg.VecVirtual
		for i, name := range []string{"X", "Y", "Z"} {
			terms[i] = XMM()
			VBROADCASTSS(v.field(name).Mem, terms[i])
			VMULPS(columns[i], terms[i], terms[i])
		}
		VADDPS(terms[1], terms[0], terms[0])
		VADDPS(terms[2], terms[0], terms[0])
		return terms[0]
	}
	direction, origin = transform(g.query.field("direction")), transform(g.query.field("origin"))
	VADDPS(column(3), origin, origin)
	return origin, direction
}

// offerBox is Query.offerBox, for the box whose index is in g.current.
func (g *generator) offerBox() {
	Label("offerBox")
	hit, t := g.query.field("candidate"), GP64()
	MOVQ(g.query.field("placement").Mem, t)
	MOVQ(g.at("placement", t).field("mesh").Mem, t)
	SHLQ(log2(g.sizeOf("primitiveID")), g.current)
	ADDQ(g.at("Mesh", t).field("boxes").Mem, g.current)
	for offset := 0; offset < g.sizeOf("Hit"); offset += 4 {
		MOVL(operand.U32(0), hit.Offset(offset))
	}
	MOVL(g.query.field("instance").Mem, t.As32())
	MOVL(t.As32(), hit.field("Instance").Mem)
	g.writeID(hit, g.at("primitiveID", g.current))
	XORL(g.pending.As32(), g.pending.As32())
	JMP(label("suspend"))
}
