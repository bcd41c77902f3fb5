package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // instructions read best unqualified
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// enter is Query.enter, for the instance in g.current.
func (g *generator) enter() {
	Label("enter")
	pointer, scene := g.firstPrimitive(g.current), GP64()
	SHLQ(log2(g.sizeOf("placement")), pointer)
	MOVQ(g.query.field("scene").Mem, scene)
	ADDQ(g.at("Scene", scene).field("placements").Mem, pointer)
	placement := g.at("placement", pointer)

	origin, direction := g.toObject(placement)
	inverse, longest := g.setSlabRay(g.query.field("object"), origin, direction, g.slack, "resume")
	g.setFrame(origin, direction, inverse, longest)

	MOVQ(pointer, g.query.field("placement").Mem)
	MOVL(placement.field("root").Mem, g.current.As32())
	MOVL(g.imm32("endOfTree"), g.stack(0))
	MOVL(g.current.As32(), g.stack(1))
	MOVQ(operand.U32(0), g.distances(0))
	ADDQ(imm(2), g.top)
	JMP(label("resume"))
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

// leave handles the end of a tree.
func (g *generator) leave() {
	Label("leave")
	placement := g.query.field("placement").Mem
	CMPQ(placement, imm(0))
	JEQ(label("finish"))
	MOVQ(operand.U32(0), placement)
	JMP(label("resume"))
}

// firstPrimitive is the first result of ref.run.
func (g *generator) firstPrimitive(leaf reg.GPVirtual) reg.GPVirtual {
	first := GP64()
	LEAL(operand.Mem{Base: leaf, Index: leaf, Scale: 1}, first.As32())
	SHRL(imm(g.integer("countBits")+1), first.As32())
	return first
}
