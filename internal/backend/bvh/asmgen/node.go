package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // instructions read best unqualified
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// walk visits nodes until it comes to anything else, and falls through with that in g.current.
func (g *generator) walk() {
	Label("resume")
	g.loadRay("loadRay")

	Label("pop")
	DECQ(g.top)
	MOVL(g.stack(0), g.current.As32())
	TESTB(imm(g.integer("leafBit")|g.integer("otherBit")), g.current.As8())
	JNZ(label("notNode"))

	Label("node")
	pointer := GP64()
	LEAQ(operand.Mem{Base: g.words, Index: g.current, Scale: 4}, pointer)
	hits, push := g.unit.orderChildren(g.at("node", pointer))
	TESTL(hits.As32(), hits.As32())
	JZ(label("pop"))

	Comment("The nearest child is at the highest bit of hits. Fetching it apart from the push",
		"shortens the path from node to node.")
	place := GP64()
	LZCNTL(hits.As32(), place.As32())
	XORL(imm(31), place.As32())
	MOVL(g.scratchLine(0).Idx(place, 4), g.current.As32())
	push()
	DECQ(g.top)
	g.prefetchNext()
	TESTB(imm(g.integer("leafBit")|g.integer("otherBit")), g.current.As8())
	JZ(label("node"))

	Label("notNode")
}

// prefetchNext starts to fetch the node or leaf on top of the stack: as much as a leaf's test reads.
func (g *generator) prefetchNext() {
	next := GP64()
	MOVL(g.stack(-1), next.As32())
	g.prefetch(next, 4)
}

// prefetch starts to fetch the first cache lines of a node or a leaf. It overwrites ref.
//
// Any other ref is replaced by 0. As an address it is seldom mapped, so the TLB never holds it, and on Intel's processors
// each prefetch would wait for a walk of the page tables.
func (g *generator) prefetch(ref reg.GPVirtual, lines int) {
	zero := GP32()
	XORL(zero, zero)
	TESTB(g.imm8("otherBit"), ref.As8())
	CMOVLNE(zero, ref.As32())
	for line := range lines {
		PREFETCHT0(operand.Mem{Base: g.words, Index: ref, Scale: 4, Disp: line * lineBytes})
	}
}

// findTree loads the words of the tree that the query is in, and returns its ray there. It defines a label.
func (g *generator) findTree(name string) (ray value) {
	pointer, tree := GP64(), GP64()
	LEAQ(g.query.field("world").Mem, pointer)
	MOVQ(g.query.field("scene").Mem, tree)
	MOVQ(g.at("Scene", tree).field("tree", "words").Mem, g.words)
	MOVQ(g.query.field("placement").Mem, tree)
	TESTQ(tree, tree)
	JZ(label(name))
	LEAQ(g.query.field("object").Mem, pointer)
	MOVQ(g.at("placement", tree).field("mesh").Mem, tree)
	MOVQ(g.at("Mesh", tree).field("tree", "words").Mem, g.words)

	Label(name)
	return g.at("slabRay", pointer)
}

// loadRay is findTree, and loads that ray too.
func (g *generator) loadRay(name string) {
	ray := g.findTree(name)
	for axis, near := range g.nearPlanes {
		MOVL(ray.field("side").element(axis).Mem, near.As32())
		SHLL(log2(lineBytes), near.As32())
	}
	g.unit.loadRay(ray)
}

// planes addresses the rows of a node at which the ray enters and leaves the slabs of an axis.
func (g *generator) planes(node value, axis int) (near, far operand.Mem) {
	other := GP64()
	MOVL(g.nearPlanes[axis].As32(), other.As32())
	XORL(imm(lineBytes), other.As32())
	rows := node.field("planes").element(axis)
	return rows.Idx(g.nearPlanes[axis], 1), rows.Idx(other, 1)
}

// pruneStack is the loop of Query.Confirm, for vectors of so many lanes. It has keep push those of the
// entries from read on that are in a mask and not beyond the hit.
func (g *generator) pruneStack(lanes int, keep func(read, mask reg.GPVirtual)) {
	Comment("Drop from the stack whatever lies beyond the hit.")
	read, remaining, mask, all := GP64(), GP64(), GP64(), GP32()
	MOVQ(g.top, remaining)
	XORL(read.As32(), read.As32())
	XORL(g.top.As32(), g.top.As32())
	Label("prune")
	MOVL(operand.U32(1<<lanes-1), all)
	BZHIL(remaining.As32(), all, mask.As32())
	CMPQ(remaining, imm(lanes))
	CMOVLGT(all, mask.As32())
	keep(read, mask)
	ADDQ(imm(lanes), read)
	SUBQ(imm(lanes), remaining)
	JGT(label("prune"))
}

// raiseTop counts the lanes in a mask as pushed. It overwrites the mask.
func (g *generator) raiseTop(mask reg.GPVirtual) {
	POPCNTL(mask.As32(), mask.As32())
	ADDQ(mask, g.top)
}

// stack addresses the entry i places above the top.
func (g *generator) stack(i int) operand.Mem {
	return g.query.field("stack").element(i).Idx(g.top, 4)
}

func (g *generator) distances(i int) operand.Mem {
	return g.query.field("distances").element(i).Idx(g.top, 4)
}
