package walk

import (
	"math/bits"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

const (
	// Width is the number of children in a node.
	Width = 8
	// Steps is the greatest coordinate on a node's grid.
	Steps = 255
	// LeafSize is the most triangles in a leaf. A box or a placement has a leaf to itself.
	LeafSize = 3

	everySlot = 1<<Width - 1
)

// Node is an inner node, of 128 bytes. Its children have slots, and for each ray ranks from near to far.
type Node struct {
	// Origin and Step lay a grid over the children's boxes.
	Origin, Step vec.Vec3
	// Parent is the index of the node above, and Slot is this node's place there.
	Parent, Slot uint32
	// Planes holds grid coordinates, a byte for each slot, by half of the slots and by axis.
	Planes [2][3]Slab
	// Ranks holds four bits for each slot, by the octant of a ray that runs up the z axis. Other rays
	// take the opposite octant's order backwards.
	Ranks    [4]uint32
	Children [Width]Ref
}

// Slab is the extent of four boxes along one axis.
type Slab struct{ Lower, Upper uint32 }

// Ref is the index of a node, or a leaf. An unused slot holds a leaf of nothing.
type Ref uint32

const (
	leafBit   Ref = 1 << 31
	countBits     = 2
)

// Leaf returns the Ref of a run of triangles, boxes or placements.
func Leaf(first, count uint32) Ref { return leafBit | Ref(first<<countBits|count) }

func (r Ref) first() uint32 { return uint32(r&^leafBit) >> countBits }
func (r Ref) count() uint32 { return uint32(r) % (1 << countBits) }

// ranks returns the rank of each slot for the rays of an octant.
func (n *Node) ranks(octant uint32) uint32 {
	backwards := octant >> 2 // 0 or 1; a branch would load twice
	return n.Ranks[octant^7*backwards] ^ 0x77777777*backwards
}

// child returns the child that has a rank.
func (n *Node) child(ranks, rank uint32) Ref {
	// Adding 7 sets the top bit of every group of four but the one that is zero.
	others := (ranks ^ rank*0x11111111) + 0x77777777
	return n.Children[lowestBit(^others&0x88888888)/4]
}

// after returns a bit for each rank that is farther than a slot's.
func (n *Node) after(octant, slot uint32) uint32 {
	rank := n.ranks(octant) >> (4 * slot) & 7
	return everySlot &^ (2<<rank - 1)
}

// meet returns a bit for the rank of each child that the ray meets within tMax, or nearly meets.
func (n *Node) meet(r *ray, ranks uint32, tMax float32) uint32 {
	toOrigin := n.Origin.Sub(r.origin)
	margin := r.thickness + slack*(toOrigin.Abs().Greatest()+Steps*n.Step.Greatest())
	base, pad := toOrigin.Mul(r.inverse), r.inverse.Abs().Scale(margin)
	step, near, far := n.Step.Mul(r.inverse), base.Sub(pad), base.Add(pad)

	met := uint32(0)
	for half := range 2 {
		enterX, leaveX := n.Planes[half][0].distances(step.X, near.X, far.X)
		enterY, leaveY := n.Planes[half][1].distances(step.Y, near.Y, far.Y)
		enterZ, leaveZ := n.Planes[half][2].distances(step.Z, near.Z, far.Z)
		met |= rankBit(ranks, max(enterX.X, enterY.X, enterZ.X, 0) <= min(leaveX.X, leaveY.X, leaveZ.X, tMax))
		met |= rankBit(ranks>>4, max(enterX.Y, enterY.Y, enterZ.Y, 0) <= min(leaveX.Y, leaveY.Y, leaveZ.Y, tMax))
		met |= rankBit(ranks>>8, max(enterX.Z, enterY.Z, enterZ.Z, 0) <= min(leaveX.Z, leaveY.Z, leaveZ.Z, tMax))
		met |= rankBit(ranks>>12, max(enterX.W, enterY.W, enterZ.W, 0) <= min(leaveX.W, leaveY.W, leaveZ.W, tMax))
		ranks >>= 16
	}
	return met
}

// distances returns where a ray enters and leaves four slabs. It goes by step from one grid line to the
// next, and is at line 0 between near and far.
func (s Slab) distances(step, near, far float32) (enter, leave vec.Vec4) {
	first, last := s.Lower, s.Upper
	if f32.Bits(step)>>31 != 0 {
		first, last = s.Upper, s.Lower
	}
	return bytesOf(first).Scale(step).Add(vec.Splat4(near)), bytesOf(last).Scale(step).Add(vec.Splat4(far))
}

func bytesOf(word uint32) vec.Vec4 {
	return vec.V4(float32(word&0xff), float32(word>>8&0xff), float32(word>>16&0xff), float32(word>>24))
}

func rankBit(ranks uint32, set bool) uint32 {
	if set {
		return 1 << (ranks & 7)
	}
	return 0
}

// lowestBit returns the position of the lowest bit that is set in x, which must not be 0.
//
//glsl:call findLSB
func lowestBit(x uint32) int32 { return int32(bits.TrailingZeros32(x)) }
