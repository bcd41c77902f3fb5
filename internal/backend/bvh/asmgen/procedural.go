package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // instructions read best unqualified
	"github.com/mmcloughlin/avo/operand"
)

// offerBox is Query.offerBox, for the leaf in g.current.
func (g *generator) offerBox() {
	Label("offerBox")
	pointer := g.firstPrimitive(g.current)
	SHLQ(log2(g.sizeOf("boxID")), pointer)
	ADDQ(g.mesh().field("boxes").Mem, pointer)

	hit, placement := g.query.field("candidate"), GP64()
	for offset := 0; offset < g.sizeOf("Hit"); offset += 4 {
		MOVL(operand.U32(0), hit.Offset(offset))
	}
	MOVQ(g.query.field("placement").Mem, placement)
	set := func(field string, from value) {
		t := GP32()
		MOVL(from.Mem, t)
		MOVL(t, hit.field(field).Mem)
	}
	set("Instance", g.at("placement", placement).field("index"))
	set("Geometry", g.at("boxID", pointer).field("geometry"))
	set("Triangle", g.at("boxID", pointer).field("index"))
	JMP(label("suspend"))
}
