package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // instructions read best unqualified
	"github.com/mmcloughlin/avo/reg"
)

// avx512 keeps the ray in registers throughout, and tests all the triangles of a leaf exactly, without a branch.
type avx512 struct{ *generator }

// The ray has registers that only AVX-512 can name, which leaves the others to any instruction.
var (
	rayInverse    = [3]reg.VecPhysical{reg.Z21, reg.Z22, reg.Z23}
	rayNear       = [3]reg.VecPhysical{reg.Z24, reg.Z25, reg.Z26}
	rayFar        = [3]reg.VecPhysical{reg.Z27, reg.Z28, reg.Z29}
	rayOrderShift = reg.Z30
	rayTMax       = reg.Z31
)

// Lines of the scratch memory. Those of float64s come in pairs.
const (
	distanceLine = 0
	scaleLines   = 1
	weightLines  = 3
)

func (g avx512) afterLeaf() string { return "pop" }

func (g avx512) loadRay(ray value) {
	for axis := range 3 {
		VBROADCASTSS(ray.field("inverse").element(axis).Mem, rayInverse[axis])
		VBROADCASTSS(ray.field("near").element(axis).Mem, rayNear[axis])
		VBROADCASTSS(ray.field("far").element(axis).Mem, rayFar[axis])
	}
	VBROADCASTSS(ray.field("orderShift").Mem, rayOrderShift)
	VBROADCASTSS(g.query.field("tMax").Mem, rayTMax)
}

func (g avx512) orderChildren(node value) (hits reg.GPVirtual, push func()) {
	children, enter, mask, hits := g.testChildren(node)
	VMOVDQU32(children, g.scratchLine(0))
	return hits, func() { g.push(children, enter, mask, hits) }
}

// testChildren returns a node's children from far to near, the distances to them, and a mask of those hit, in two registers.
func (g avx512) testChildren(node value) (children, enter reg.VecVirtual, mask reg.OpmaskVirtual, hits reg.GPVirtual) {
	Comment("Distances are compared as integers, which is never slower.")
	var near, far [3]reg.VecVirtual
	for axis := range 3 {
		nearRow, farRow := g.planes(node, axis)
		near[axis], far[axis] = ZMM(), ZMM()
		VMOVUPS(nearRow, near[axis])
		VMOVUPS(farRow, far[axis])
		VFMSUB213PS(rayNear[axis], rayInverse[axis], near[axis])
		VFMSUB213PS(rayFar[axis], rayInverse[axis], far[axis])
	}
	enter, leave, zero := near[0], far[0], ZMM()
	VPXOR(zero.AsX(), zero.AsX(), zero.AsX())
	VPMAXSD(near[1], enter, enter)
	VPMAXSD(zero, near[2], near[2])
	VPMAXSD(near[2], enter, enter)
	VPMINSD(far[1], leave, leave)
	VPMINSD(rayTMax, far[2], far[2])
	VPMINSD(far[2], leave, leave)

	Comment("Order the children from far to near.")
	order, children, mask := ZMM(), ZMM(), K()
	VMOVDQU32(node.field("order").Mem, order)
	VPSRLVD(rayOrderShift, order, order)
	VPERMD(node.field("children").Mem, order, children)
	VPERMD(enter, order, enter)
	VPERMD(leave, order, leave)
	VPCMPD(imm(integerLessOrEqual), leave, enter, mask)
	hits = GP64()
	KMOVW(mask, hits.As32())
	return children, enter, mask, hits
}

// push pushes the lanes in a mask, which is given in two registers.
func (g avx512) push(refs, distances reg.VecVirtual, mask reg.OpmaskVirtual, bits reg.GPVirtual) {
	VPCOMPRESSD(refs, mask, refs)
	VPCOMPRESSD(distances, mask, distances)
	VMOVDQU32(refs, g.stack(0))
	VMOVDQU32(distances, g.distances(0))
	g.raiseTop(bits)
}

func (g avx512) prune(tMax reg.VecVirtual) {
	VBROADCASTSS(tMax, rayTMax)
	g.pruneStack(lineBytes/4, func(read, bits reg.GPVirtual) {
		refs, distances, mask := ZMM(), ZMM(), K()
		VMOVDQU32(g.query.field("stack").Idx(read, 4), refs)
		VMOVDQU32(g.query.field("distances").Idx(read, 4), distances)
		KMOVW(bits.As32(), mask)
		VPCMPD(imm(integerLessOrEqual), rayTMax, distances, mask, mask)
		KMOVW(mask, bits.As32())
		g.push(refs, distances, mask, bits)
	})
}

// filterLeaf is rayFrame.intersect for every column, so it leaves only hits pending.
func (g avx512) filterLeaf(l leaf) {
	ANDL(g.testAll(l).As32(), g.pending.As32())
	JZ(label("pop"))
}

// testAll returns a mask of the triangles that the ray hits, and leaves the rest of the result in the scratch memory.
func (g avx512) testAll(l leaf) reg.GPVirtual {
	var vertices [3][2]reg.VecVirtual
	for axis, halves := range g.project(l) {
		for half, v := range halves {
			vertices[axis][half] = ZMM()
			VCVTPS2PD(v, vertices[axis][half])
		}
	}
	var t [2]reg.VecVirtual
	for half := range t {
		t[half] = g.intersectHalf(l, vertices, half)
	}

	distances, zero, mask, hits := ZMM(), ZMM(), K(), GP64()
	VINSERTF32X8(imm(1), t[1], t[0].AsZ(), distances)
	VMOVUPS(distances, g.scratchLine(distanceLine))
	VPXOR(zero.AsX(), zero.AsX(), zero.AsX())
	positive := K()
	VCMPPS(imm(less), distances, zero, positive)
	VCMPPS(imm(less), rayTMax, distances, mask)
	KANDW(positive, mask, mask)
	KMOVW(mask, hits.As32())
	return hits
}

// intersectHalf returns the distances to eight triangles, which are 0 or NaN where the ray's line misses.
func (g avx512) intersectHalf(l leaf, vertices [3][2]reg.VecVirtual, half int) reg.VecVirtual {
	Comment("Test eight triangles exactly, in float64.")
	var places [3]reg.VecVirtual
	for corner := range places {
		places[corner] = ZMM()
		if corner == 0 {
			VPMOVZXWQ(l.header.field("triangles").element(8*half).Mem, places[0])
		} else {
			VPSRLQ(imm(corner*g.integer("cornerBits")), places[0], places[corner])
		}
	}
	corners := func(axis int) (v [3]reg.VecVirtual) {
		for corner := range v {
			v[corner] = ZMM()
			VMOVAPD(vertices[axis][0], v[corner])
			VPERMT2PD(vertices[axis][1], places[corner], v[corner])
		}
		return v
	}
	weights := edgeFunctions(ZMM, VMULPD, VFMSUB231PD, corners(0), corners(1))
	sum, scale := reduce(ZMM, VADDPD, weights), ZMM()
	VBROADCASTSD(g.one64, scale)
	VDIVPD(sum, scale, scale)
	VMOVUPD(scale, g.scratchLine(scaleLines+half))
	VMOVUPD(weights[1], g.scratchLine(weightLines+half))
	VMOVUPD(weights[2], g.scratchLine(weightLines+2+half))

	least, most, inside := reduce(ZMM, VMINPD, weights), reduce(ZMM, VMAXPD, weights), K()
	VMULPD(least, most, most)
	VPXOR(least.AsX(), least.AsX(), least.AsX())
	VCMPPD(imm(greaterOrEqual), least, most, inside)

	z := corners(2)
	for corner := range z {
		VMULPD(weights[corner], z[corner], z[corner])
	}
	t, inverseZ, narrow := reduce(ZMM, VADDPD, z), ZMM(), YMM()
	VCVTPS2PD_BCST(g.query.field("frame", "shear").element(2).Mem, inverseZ)
	VMULPD(inverseZ, t, t)
	VMULPD_Z(scale, t, inside, t)
	VCVTPD2PS(t, narrow)
	return narrow
}

// intersect has only to allow for earlier hits in the same leaf.
func (g avx512) intersect(_ leaf, column reg.GPVirtual) intersection {
	hit := intersection{t: XMM(), scale: XMM()}
	VMOVSS(g.scratchLine(distanceLine).Idx(column, 4), hit.t)
	VUCOMISS(g.query.field("tMax").Mem, hit.t)
	JCC(label("nextTriangle"))
	VMOVSD(g.scratchLine(scaleLines).Idx(column, 8), hit.scale)
	for i := range hit.weights {
		hit.weights[i] = g.scratchLine(weightLines+2*i).Idx(column, 8)
	}
	return hit
}
