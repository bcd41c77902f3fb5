package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // instructions read best unqualified
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// vectorBytes is the size of a YMM register, and of each row of a node.
const vectorBytes = 32

// slabRay is the Go type of that name, spread over registers.
type slabRay struct {
	inverse, near, far    [3]reg.VecVirtual
	nearPlanes, farPlanes [3]reg.GPVirtual // byte offsets within the axis's pair of rows
	orderShift, tMax      reg.VecVirtual
}

// walk visits nodes until it comes to anything else, and falls through with that in g.current.
//
// The other parts of the loop need the registers that hold the ray, so they return by way of
// "resume", which loads it again.
func (g *generator) walk() {
	Label("resume")
	ray := g.loadSlabRay()

	Label("pop")
	DECQ(g.top)
	MOVL(g.stack(0), g.current.As32())
	TESTL(g.current.As32(), g.current.As32())
	JS(label("notNode"))

	Label("node")
	SHLQ(log2(g.sizeOf("node")), g.current)
	ADDQ(g.nodes, g.current)
	node := g.at("node", g.current)
	enter, missed := g.testBoxes(node, ray)
	g.pushChildren(node, ray, enter, missed)
	TESTL(g.current.As32(), g.current.As32())
	JNS(label("node"))

	Label("notNode")
}

// loadSlabRay loads the ray and the nodes of the tree that the query is in.
func (g *generator) loadSlabRay() slabRay {
	pointer, tree := GP64(), GP64()
	LEAQ(g.query.field("world").Mem, pointer)
	MOVQ(g.query.field("scene").Mem, tree)
	MOVQ(g.at("Scene", tree).field("tree", "nodes").Mem, g.nodes)
	MOVQ(g.query.field("placement").Mem, tree)
	TESTQ(tree, tree)
	JZ(label("loadRay"))
	LEAQ(g.query.field("object").Mem, pointer)
	MOVQ(g.at("placement", tree).field("mesh").Mem, tree)
	MOVQ(g.at("Mesh", tree).field("tree", "nodes").Mem, g.nodes)

	Label("loadRay")
	source := g.at("slabRay", pointer)
	var r slabRay
	for axis := range 3 {
		r.inverse[axis] = broadcast(source.field("inverse").element(axis))
		r.near[axis] = broadcast(source.field("near").element(axis))
		r.far[axis] = broadcast(source.field("far").element(axis))
		near, far := GP64(), GP64()
		MOVL(source.field("side").element(axis).Mem, near.As32())
		SHLL(log2(vectorBytes), near.As32())
		MOVL(near.As32(), far.As32())
		XORL(imm(vectorBytes), far.As32())
		r.nearPlanes[axis], r.farPlanes[axis] = near, far
	}
	r.orderShift, r.tMax = broadcast(source.field("orderShift")), broadcast(g.query.field("tMax"))
	return r
}

// testBoxes returns the distance at which the ray enters each child, and a mask of those it misses.
// Distances are compared as integers, which takes one cycle.
func (g *generator) testBoxes(node value, ray slabRay) (enter, missed reg.VecVirtual) {
	distance := func(axis int, side reg.GPVirtual, offset reg.VecVirtual) reg.VecVirtual {
		t := YMM()
		VMOVUPS(node.field("planes").element(axis).Idx(side, 1), t)
		VFMSUB213PS(offset, ray.inverse[axis], t)
		return t
	}
	enter, missed = YMM(), YMM()
	VPXOR(enter, enter, enter)
	leave := ray.tMax
	for axis := range 3 {
		VPMAXSD(distance(axis, ray.nearPlanes[axis], ray.near[axis]), enter, enter)
		VPMINSD(distance(axis, ray.farPlanes[axis], ray.far[axis]), leave, missed)
		leave = missed
	}
	VPCMPGTD(leave, enter, missed)
	return enter, missed
}

// pushChildren pushes the children that were hit, and pops the next ref into g.current.
func (g *generator) pushChildren(node value, ray slabRay, enter, missed reg.VecVirtual) {
	Comment("Order the children from far to near.")
	order, children, hits := YMM(), YMM(), GP64()
	VMOVDQU(node.field("order").Mem, order)
	VPSRLVD(ray.orderShift, order, order)
	VPERMD(missed, order, missed)
	VMOVMSKPS(missed, hits.As32())
	VPERMD(node.field("children").Mem, order, children)
	VPERMD(enter, order, enter)
	VMOVDQU(children, g.stack(0))
	XORL(operand.U32(0xff), hits.As32())
	JZ(label("pop"))

	Comment("The nearest child is at the highest bit of hits. Fetching it before the compaction",
		"shortens the path from node to node.")
	zeros, place := GP64(), GP64()
	LZCNTL(hits.As32(), zeros.As32())
	MOVQ(g.top, place)
	SUBQ(zeros, place)
	MOVL(g.query.field("stack").element(31).Idx(place, 4), g.current.As32())
	g.pushSelected(children, enter, hits)
	DECQ(g.top)
}

// pushSelected pushes the lanes in mask, which it overwrites with their number.
func (g *generator) pushSelected(refs, distances reg.VecVirtual, mask reg.GPVirtual) {
	lanes := g.compactor(mask)
	VPERMD(refs, lanes, refs)
	VPERMD(distances, lanes, distances)
	VMOVDQU(refs, g.stack(0))
	VMOVDQU(distances, g.distances(0))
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

func broadcast(v value) reg.VecVirtual {
	r := YMM()
	VBROADCASTSS(v.Mem, r)
	return r
}
