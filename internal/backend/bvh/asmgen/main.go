// Command asmgen writes the AVX2 and AVX-512 traversal loops of package bvh. Run it with go generate.
//
// The loop is the one in traverse.go. Each part of it is emitted by a method of generator, and ends
// in a jump unless its comment says otherwise. The parts pass control by these labels:
//
//	resume        load the ray of the current tree, then pop
//	pop           visit the top of the stack
//	node          test a node's children
//	testLeaf      narrow down the pending triangles of a leaf
//	nextTriangle  test the next of them, or go on
//	offerBox      make a box the candidate
//	enter, leave  change between the scene's tree and a mesh's
//	suspend       return to Go with a candidate
//	finish        return to Go for good
//
// batch.go joins the same parts into a loop that interleaves the steps of many rays.
package main

import (
	"log"

	. "github.com/mmcloughlin/avo/build" //nolint:revive // instructions read best unqualified
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// lineBytes is the size of a cache line, of a ZMM register and of each row of a node.
const lineBytes = 64

// generator holds the registers that live throughout the loop.
type generator struct {
	layout
	tables
	unit vectorUnit

	query      value
	scratch    reg.GPVirtual    // aligned memory on the stack
	top        reg.GPVirtual    // Query.top
	current    reg.GPVirtual    // the ref being visited
	words      reg.GPVirtual    // of the tree that the ray is in
	nearPlanes [3]reg.GPVirtual // byte offsets within each axis's pair of rows
	pending    reg.GPVirtual    // Query.pending, while a leaf is tested
}

// vectorUnit emits the parts of the loop that depend on the instruction set. They fall through.
type vectorUnit interface {
	// loadRay spreads a slabRay and Query.tMax over registers.
	loadRay(ray value)
	// afterLeaf is the label at which to go on: "pop" if a leaf leaves those registers alone.
	afterLeaf() string
	// orderChildren tests the boxes of a node. It stores the children from far to near at the start of
	// the scratch memory, and returns a mask of those hit, and a function that pushes them.
	orderChildren(node value) (hits reg.GPVirtual, push func())
	// filterLeaf clears the pending bits of triangles that the ray is sure to miss. It jumps to afterLeaf if none is left.
	filterLeaf(l leaf)
	// intersect completes the test of a pending triangle, and jumps to "nextTriangle" at a miss.
	intersect(l leaf, column reg.GPVirtual) intersection
	// prune drops from the stack whatever lies beyond a new tMax.
	prune(tMax reg.VecVirtual)
}

func main() {
	types, err := loadLayout()
	if err != nil {
		log.Fatal(err)
	}
	ConstraintExpr("!purego")
	g := &generator{layout: types, tables: emitTables(types)}
	g.function("traverseAVX2", &avx2{generator: g})
	g.function("traverseAVX512", avx512{g})
	g.batchFunction("interleaveAVX512")
	Generate()
}

func (g *generator) function(name string, unit vectorUnit) {
	TEXT(name, NOSPLIT, "func(q *byte)")
	g.allocate(unit, Load(Param("q"), GP64()))

	g.start()
	g.walk()
	g.leaf()
	g.other()
	g.pickUp()
	g.exits("suspended", func() {
		VZEROUPPER()
		RET()
	})
}

// allocate gives a function its registers.
func (g *generator) allocate(unit vectorUnit, query reg.Register) {
	g.unit, g.query = unit, g.at("Query", query)
	g.scratch, g.top, g.current, g.words, g.pending = GP64(), GP64(), GP64(), GP64(), GP64()
	g.nearPlanes = [3]reg.GPVirtual{GP64(), GP64(), GP64()}
}

// scratchLines is the most that a vectorUnit uses.
const scratchLines = 7

// scratchLine addresses a cache line of the scratch memory.
func (g *generator) scratchLine(i int) operand.Mem {
	return operand.Mem{Base: g.scratch, Disp: i * lineBytes}
}

// start prepares a new ray and falls through, or goes to pick up a suspended one.
func (g *generator) start() {
	LEAQ(AllocLocal((scratchLines+1)*lineBytes).Offset(lineBytes), g.scratch)
	ANDQ(operand.I8(-lineBytes), g.scratch)
	MOVQ(g.query.field("top").Mem, g.top)
	CMPB(g.query.field("phase").Mem, g.imm8("begun"))
	JNE(label("pickUp"))
	g.prepareRay("finish")
}

// prepareRay sets up a new ray in the scene's tree. It jumps to invalid or falls through.
func (g *generator) prepareRay(invalid string) {
	origin, direction := loadVec3(g.query.field("origin")), loadVec3(g.query.field("direction"))
	g.setSlabRay(g.query.field("world"), origin, direction, g.worldSlack, invalid)
	MOVQ(operand.U32(0), g.query.field("placement").Mem)
	MOVL(operand.U32(0), g.query.field("instance").Mem)
	space := GP64()
	MOVL(g.imm32("firstSpace"), space.As32())
	g.setSpace(space)
}

// pickUp goes on after a candidate.
func (g *generator) pickUp() {
	Label("pickUp")
	MOVL(g.query.field("pending").Mem, g.pending.As32())
	TESTL(g.pending.As32(), g.pending.As32())
	JZ(label("resume"))
	g.loadRay("reloadRay")
	MOVL(g.query.field("leaf").Mem, g.current.As32())
	JMP(label("testLeaf"))
}

// exits leave a query at a candidate, in the named phase, or finished. Then leave emits a jump.
func (g *generator) exits(atCandidate string, leave func()) {
	exit := func(phase string) {
		MOVB(g.imm8(phase), g.query.field("phase").Mem)
		leave()
	}
	Label("suspend")
	MOVQ(g.top, g.query.field("top").Mem)
	MOVL(g.current.As32(), g.query.field("leaf").Mem)
	MOVL(g.pending.As32(), g.query.field("pending").Mem)
	exit(atCandidate)
	Label("finish")
	exit("finished")
}

func label(name string) operand.LabelRef { return operand.LabelRef(name) }

func imm(n int) operand.U8 { return operand.U8(n) }
