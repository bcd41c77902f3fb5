package main

import (
	"math/bits"

	. "github.com/mmcloughlin/avo/build" //nolint:revive // instructions read best unqualified
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// xyz masks the lanes of a vector that hold a Vec3.
const xyz = 0b111

// loadVec3 returns (x, y, z, 0). It loads floats singly, as Go stored them, for the processor cannot
// forward several stores to one load.
func loadVec3(v value) reg.VecVirtual {
	r := XMM()
	VMOVSS(v.field("X").Mem, r)
	VINSERTPS(imm(1<<4), v.field("Y").Mem, r, r)
	VINSERTPS(imm(2<<4), v.field("Z").Mem, r, r)
	return r
}

// magnitudes returns the absolute value of each lane of v, and the greatest of x, y and z in those
// three lanes.
func (g *generator) magnitudes(v reg.VecVirtual) (each, greatest reg.VecVirtual) {
	each, greatest = XMM(), XMM()
	zxy := XMM()
	VMOVUPS(g.signBit, each)
	VANDNPS(v, each, each)
	VPSHUFD(imm(0b00_00_10_01), each, greatest)
	VPSHUFD(imm(0b01_01_00_10), each, zxy)
	VPMAXSD(each, greatest, greatest)
	VPMAXSD(zxy, greatest, greatest)
	return each, greatest
}

// setSlabRay is slabRay.set. It jumps to invalid or falls through.
func (g *generator) setSlabRay(ray value, origin, direction reg.VecVirtual, slack operand.Mem, invalid string) {
	Comment("Prepare the ray for box tests.")
	inverse, sign, t := XMM(), XMM(), XMM()
	size, greatest := g.magnitudes(direction)
	VANDPS(g.signBit, direction, sign)
	VMULPS(g.minSlope, greatest, greatest)
	VPMAXSD(greatest, size, size)
	VORPS(g.one, sign, inverse)
	VDIVPS(size, inverse, inverse)

	near, far := XMM(), XMM()
	_, margin := g.magnitudes(origin)
	VMULPS(slack, margin, margin)
	VORPS(sign, margin, margin)
	VADDPS(margin, origin, near)
	VSUBPS(margin, origin, far)
	VMULPS(inverse, near, near)
	VMULPS(inverse, far, far)
	VMOVUPS(inverse, ray.field("inverse").Mem)
	VMOVUPS(near, ray.field("near").Mem)
	VMOVUPS(far, ray.field("far").Mem)

	octant := GP32()
	VPSRLD(imm(31), sign, t)
	VMOVDQU(t, ray.field("side").Mem)
	VMOVMSKPS(sign, octant)
	ANDL(imm(xyz), octant)
	SHLL(log2(g.integer("orderBits")), octant)
	MOVL(octant, ray.field("orderShift").Mem)

	Comment("x - x is NaN unless x is finite.")
	bad := GP32()
	VSUBPS(direction, direction, t)
	VSUBPS(near, near, near)
	VSUBPS(far, far, far)
	VADDPS(near, t, t)
	VCMPPS(imm(unordered), far, t, t)
	VMOVMSKPS(t, bad)
	TESTL(operand.U32(xyz), bad)
	JNZ(label(invalid))
}

// setFrame is rayFrame.set. It falls through.
func (g *generator) setFrame(origin, direction reg.VecVirtual) {
	Comment("Prepare the ray for triangle tests.")
	frame := g.query.field("frame")
	table, longest, inverse, axes, shear, t := GP64(), GP64(), XMM(), XMM(), XMM(), XMM()
	VMOVUPS(g.one, inverse)
	VDIVPS(direction, inverse, inverse)
	size, greatest := g.magnitudes(direction)
	VPCMPEQD(size, greatest, t)
	VMOVMSKPS(t, longest.As32())
	TZCNTL(longest.As32(), longest.As32())
	SHLL(imm(4), longest.As32())
	LEAQ(g.rotations, table)
	VMOVDQU(operand.Mem{Base: table, Index: longest, Scale: 1}, axes)
	VMOVDQU(axes, frame.field("axes").Mem)
	VPERMILPS(axes, origin, t)
	VMOVUPS(t, frame.field("origin").Mem)
	VPERMILPS(axes, direction, shear)
	VPERMILPS(axes, inverse, t)
	VPERMILPS(imm(0b10_10_10_10), t, t)
	VMULPS(t, shear, shear)
	VBLENDPS(imm(0b0100), t, shear, shear)
	VMOVUPS(shear, frame.field("shear").Mem)
}

func log2(powerOfTwo int) operand.U8 {
	if bits.OnesCount(uint(powerOfTwo)) != 1 {
		panic("asmgen: a size that is scaled by shifting is not a power of two")
	}
	return imm(bits.TrailingZeros(uint(powerOfTwo)))
}
