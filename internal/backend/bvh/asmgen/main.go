// Command asmgen writes the AVX2 traversal loop of package bvh. Run it with go generate.
//
// The loop is the one in traverse.go. Each part of it is emitted by a method of generator, and ends
// in a jump unless its comment says otherwise. The parts pass control by these labels:
//
//	resume        load the ray of the current tree, then pop
//	pop           visit the top of the stack
//	node          test a node's children
//	nextTriangle  test the next pending triangle of a leaf, or resume
//	offerBox      make a box the candidate
//	enter, leave  change between the scene's tree and a mesh's
//	suspend       return to Go with a candidate
//	finish        return to Go for good
package main

import (
	"log"

	. "github.com/mmcloughlin/avo/build" //nolint:revive // instructions read best unqualified
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// generator holds the registers that live throughout the loop.
type generator struct {
	layout
	tables

	query   value
	top     reg.GPVirtual // Query.top
	current reg.GPVirtual // the ref being visited
	nodes   reg.GPVirtual // of the tree that the ray is in
}

func main() {
	types, err := loadLayout()
	if err != nil {
		log.Fatal(err)
	}
	ConstraintExpr("!purego")
	g := generator{layout: types, tables: emitTables(types), top: GP64(), current: GP64(), nodes: GP64()}
	TEXT("traverseAssembly", NOSPLIT, "func(q *byte)")
	g.query = g.at("Query", Load(Param("q"), GP64()))

	g.start()
	g.walk()
	g.leaf()
	g.testTriangle()
	g.commit()
	g.offerBox()
	g.enter()
	g.leave()
	g.exits()
	Generate()
}

// start picks up a suspended ray, or prepares a new one and falls through.
func (g *generator) start() {
	MOVQ(g.query.field("top").Mem, g.top)
	CMPB(g.query.field("phase").Mem, g.imm8("begun"))
	JNE(label("nextTriangle"))

	origin, direction := loadVec3(g.query.field("origin")), loadVec3(g.query.field("direction"))
	g.setSlabRay(g.query.field("world"), origin, direction, g.worldSlack, "finish")
}

func (g *generator) exits() {
	exit := func(phase string) {
		MOVB(g.imm8(phase), g.query.field("phase").Mem)
		VZEROUPPER()
		RET()
	}
	Label("suspend")
	MOVQ(g.top, g.query.field("top").Mem)
	exit("suspended")
	Label("finish")
	exit("finished")
}

func label(name string) operand.LabelRef { return operand.LabelRef(name) }

func imm(n int) operand.U8 { return operand.U8(n) }
