package bvh

import (
	"context"
	"math/bits"

	"github.com/metatron-render/metatron/internal/base/parallel"
)

const (
	// maxSAHDepth is the depth from which runs are halved, whatever their shape.
	maxSAHDepth = 64
	// maxDepth bounds the depth of every tree, binary or wide.
	maxDepth = maxSAHDepth + 32 - indexShift

	// subtreeSize is the most primitives in a subtree that one thread builds, within its own cache.
	subtreeSize = 1 << 13

	// A leaf is large from this share of its tree's area on. It is then split if its halves have at most
	// worthwhileSplit of its own.
	largeLeaf, worthwhileSplit = 1e-3, 0.9
)

// branch is a node of the binary tree: a run of primitives and, if it was split, its two halves.
type branch struct {
	bounds       box
	first, count int32
	left         int32 // the right child follows the left; 0 if the branch was not split
	axis, depth  uint8
	vertices     uint8 // see link
	deferred     bool  // the branch is the root of a subtree that is built separately
}

// binaryTree is the first form of a tree or a subtree. Children come after their parents.
type binaryTree struct {
	prims []primitive
	limits
	area     float64 // of the whole tree's box
	branches []branch
	plans    []plan // one for each branch
}

// expectedBranches estimates what grow will need, taking leaves to be two thirds full.
func (t *binaryTree) expectedBranches() int {
	if len(t.prims) > subtreeSize {
		return 4 * len(t.prims) / subtreeSize
	}
	return 2*len(t.prims)/max(1, 2*t.leafSize/3) + 1
}

// grow replaces the branches with a tree under root, a level at a time. If root has more than
// subtreeSize primitives, grow makes the top of the tree only and defers the subtrees.
func (t *binaryTree) grow(ctx context.Context, root branch, threads int) error {
	t.branches = append(t.branches[:0], root)
	for done := 0; done < len(t.branches); {
		// Children get their places first, so that threads cannot affect the numbering.
		end := len(t.branches)
		for i := done; i < end; i++ {
			switch b := &t.branches[i]; {
			// Small offcuts stay in the top, where they can share a node with their neighbours.
			case root.count > subtreeSize && b.count <= subtreeSize && b.count > subtreeSize/16:
				b.deferred = true
			case !t.isLeaf(b):
				b.left = int32(len(t.branches))
				t.branches = append(t.branches, branch{}, branch{})
			}
		}
		level := t.branches[done:end]
		share := max(1, threads>>(bits.Len(uint(len(level)))-1))
		err := parallel.For(ctx, threads, len(level), func(i int) error {
			t.divide(ctx, &level[i], share)
			return ctx.Err() // a cancelled division is incomplete
		})
		if err != nil {
			return err
		}
		done = end
	}
	return nil
}

// isLeaf reports whether b is to stay whole.
func (t *binaryTree) isLeaf(b *branch) bool {
	if int(b.count) > t.leafSize {
		return false
	}
	if t.geometries == nil {
		return true
	}
	var set vertexSet
	prims := t.prims[b.first : b.first+b.count]
	if _, fit := set.addTriangles(prims, t.geometries); !fit {
		return false
	}
	b.vertices = uint8(set.count)

	// Few leaves are large, and many rays meet them, so those are split if that leaves out empty space.
	area := b.bounds.area()
	if area < largeLeaf*t.area {
		return true
	}
	s, ok := splitBySAH(context.Background(), prims, t.leafSize, 1)
	return !ok || s.left.area()+s.right.area() > worthwhileSplit*area
}

// divide fills in the children of b, if it is to have any.
func (t *binaryTree) divide(ctx context.Context, b *branch, threads int) {
	if b.left == 0 {
		return
	}
	prims := t.prims[b.first : b.first+b.count]
	s, ok := split{}, false
	if b.depth < maxSAHDepth {
		s, ok = splitBySAH(ctx, prims, t.leafSize, threads)
	}
	if !ok {
		s = splitInHalf(prims)
	}
	n := int32(s.leftCount)
	b.axis = uint8(s.axis)
	t.branches[b.left] = branch{bounds: s.left, first: b.first, count: n, depth: b.depth + 1}
	t.branches[b.left+1] = branch{bounds: s.right, first: b.first + n, count: b.count - n, depth: b.depth + 1}
}
