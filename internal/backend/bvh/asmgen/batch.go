package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // instructions read best unqualified
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// batchGenerator emits Batch.interleave, from the parts of the single ray's loop. Each round takes one step for all
// the queries whose next one is of the same kind. The labels of the parts lead on to the next query.
type batchGenerator struct {
	filtering
	batch value
	lane  reg.GPVirtual // the index of g.query

	// These are sets of queries, with a bit for each.
	round   reg.GPVirtual // those that have yet to take this round's step
	crossed reg.GPVirtual // those that have pending triangles
}

func (g *generator) batchFunction(name string) {
	TEXT(name, NOSPLIT, "func(b *byte)")
	b := batchGenerator{filtering{avx512{g}}, g.at("Batch", Load(Param("b"), GP64())), GP64(), GP64(), GP64()}
	g.allocate(b.filtering, GP64())
	b.startRound()
	b.schedule()
	b.nodeRound()
	b.leafRound()
	b.branchingSteps()
}

// take makes the first query of a set the current one, and removes it from the set.
func (g *batchGenerator) take(set reg.GPVirtual) {
	TZCNTQ(set, g.lane)
	BLSRQ(set, set)
	IMUL3Q(operand.U32(g.sizeOf("Query")), g.lane, g.query.Base)
	LEAQ(g.batch.field("queries").Idx(g.query.Base, 1), g.query.Base)
	MOVQ(g.query.field("top").Mem, g.top)
}

// repeat jumps to a label if the round has queries left.
func (g *batchGenerator) repeat(name string) {
	TESTQ(g.round, g.round)
	JNZ(label(name))
}

// next addresses the current query's element of Batch.next.
func (g *batchGenerator) next() operand.Mem { return g.batch.field("next").Idx(g.lane, 4) }

func (g *batchGenerator) pop() {
	DECQ(g.top)
	MOVL(g.next(), g.current.As32())
}

// pause notes the current query's next step, and returns its ref.
func (g *batchGenerator) pause() reg.GPVirtual {
	next := GP64()
	MOVQ(g.top, g.query.field("top").Mem)
	MOVL(g.stack(-1), next.As32())
	MOVL(next.As32(), g.next())
	return next
}

// startRound prepares the rays. It falls through.
func (g *batchGenerator) startRound() {
	MOVQ(g.batch.field("begun").Mem, g.round)
	JMP(label("nextStart"))
	Label("start")
	g.take(g.round)
	MOVB(g.imm8("finished"), g.query.field("phase").Mem)
	g.prepareRay("nextStart")
	MOVB(g.imm8("suspended"), g.query.field("phase").Mem)
	MOVL(operand.U32(0), g.query.field("pending").Mem)
	g.pause()
	Label("nextStart")
	g.repeat("start")
}

// withNext returns the sets of the queries whose next steps are of the given kinds.
func (g *batchGenerator) withNext(kinds ...int) (sets []reg.GPVirtual) {
	constant := func(value int) reg.VecVirtual {
		scalar, vector := GP32(), ZMM()
		MOVL(operand.U32(value), scalar)
		VPBROADCASTD(scalar, vector)
		return vector
	}
	const lanes = lineBytes / 4
	var parts []reg.VecVirtual
	for first, bits := 0, constant(g.integer("noStep")); first < g.integer("BatchSize"); first += lanes {
		parts = append(parts, ZMM())
		VPANDD(g.batch.field("next").element(first).Mem, bits, parts[first/lanes])
	}
	for _, kind := range kinds {
		set, wanted := GP64(), constant(kind)
		XORL(set.As32(), set.As32())
		for i, part := range parts {
			mask, bits := K(), GP64()
			VPCMPEQD(wanted, part, mask)
			KMOVW(mask, bits.As32())
			SHLQ(imm(i*lanes), bits)
			ORQ(bits, set)
		}
		sets = append(sets, set)
	}
	return sets
}

// schedule starts a round for the commonest kind of step, or returns.
func (g *batchGenerator) schedule() {
	Label("schedule")
	XORL(g.crossed.As32(), g.crossed.As32())
	sets := g.withNext(0, g.integer("leafBit"), g.integer("otherBit"))
	var counts [3]reg.GPVirtual
	for i, set := range sets {
		counts[i] = GP64()
		POPCNTQ(set, counts[i])
	}
	nodes, leaves, others, together := counts[0], counts[1], counts[2], GP64()
	LEAQ(operand.Mem{Base: nodes, Index: leaves, Scale: 1}, together)
	MOVQ(sets[2], g.round)
	CMPQ(together, g.imm8("fewestTogether"))
	JLT(label("few"))
	CMPQ(others, together)
	JGT(label("next"))
	MOVQ(sets[0], g.round)
	CMPQ(nodes, leaves)
	JGE(label("nodeRound"))
	MOVQ(sets[1], g.round)
	JMP(label("leafRound"))

	Label("few")
	g.repeat("next")
	VZEROUPPER()
	RET()
}

func (g *batchGenerator) nodeRound() {
	Label("nodeRound")
	Label("node")
	g.take(g.round)
	g.generator.loadRay("nodeTree")
	g.pop()
	pointer := GP64()
	LEAQ(operand.Mem{Base: g.words, Index: g.current, Scale: 4}, pointer)
	g.push(g.testChildren(g.at("node", pointer)))
	g.prefetch(g.pause(), leafLines)
	g.repeat("node")
	JMP(label("schedule"))
}

// leafRound narrows down the triangles of each query's leaf. It falls through.
func (g *batchGenerator) leafRound() {
	Label("leafRound")
	Label("leaf")
	g.take(g.round)
	g.findTree("leafTree")
	g.pop()
	l, space := g.currentLeaf(), GP64()
	MOVL(l.header.field("space").Mem, space.As32())
	CMPL(space.As32(), g.query.field("space").Mem)
	JEQ(label("filter"))
	g.setSpace(space)

	Label("filter")
	MOVL(g.current.As32(), g.query.field("leaf").Mem)
	g.prefetch(g.pause(), leafLines)
	g.findProjection()
	pending := g.mayCross(l)
	MOVL(pending.As32(), g.query.field("pending").Mem)
	NEGL(pending.As32())
	SHRL(imm(31), pending.As32())
	SHLXQ(g.lane, pending, pending)
	ORQ(pending, g.crossed)
	g.repeat("leaf")
}

// findProjection makes the current query's element of Batch.projections the scratch memory.
func (g *batchGenerator) findProjection() {
	IMUL3Q(operand.U32(g.sizeOf("projection")), g.lane, g.scratch)
	LEAQ(g.batch.field("projections").Idx(g.scratch, 1), g.scratch)
}

// branchingSteps are those that a query takes as it would alone: it tests its pending triangles, or it visits what is
// neither a node nor a leaf.
func (g *batchGenerator) branchingSteps() {
	Label("next")
	TESTQ(g.crossed, g.crossed)
	JZ(label("nextOther"))
	g.take(g.crossed)
	g.findTree("crossedTree")
	g.findProjection()
	MOVL(g.query.field("leaf").Mem, g.current.As32())
	MOVL(g.query.field("pending").Mem, g.pending.As32())
	MOVL(operand.U32(0), g.query.field("pending").Mem)
	g.testTriangles(g.currentLeaf())

	Label("nextOther")
	TESTQ(g.round, g.round)
	JZ(label("schedule"))
	g.take(g.round)
	g.pop()
	g.other()

	Label("resume")
	Label("pop")
	g.pause()
	JMP(label("next"))

	g.exits("offered", func() {
		MOVL(g.imm32("noStep"), g.next())
		JMP(label("next"))
	})
}
