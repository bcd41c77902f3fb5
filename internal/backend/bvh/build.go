package bvh

import (
	"context"
	"iter"
	"slices"

	"github.com/metatron-render/metatron/internal/base/parallel"
)

// dropEmpty removes the primitives that were given no bounds because they cannot be hit.
func dropEmpty(prims []primitive) []primitive {
	return slices.DeleteFunc(prims, func(p primitive) bool { return p.bounds.isEmpty() })
}

// buildTree returns a tree over prims, which it reorders so that each leaf is a run of at most
// leafSize of them.
func buildTree(ctx context.Context, prims []primitive, leafSize, threads int) (tree, error) {
	if len(prims) == 0 {
		return tree{root: endOfTree}, ctx.Err()
	}
	draft := binaryTree{prims: prims, leafSize: leafSize}
	draft.branches = make([]branch, 0, draft.expectedBranches())
	if err := draft.grow(ctx, branch{bounds: bounds(prims), count: int32(len(prims))}, threads); err != nil {
		return tree{}, err
	}
	top, grafts := draft.collapse()
	if len(grafts) == 0 {
		return top, nil
	}

	subtrees := make([]tree, len(grafts))
	drafts := slices.Repeat([]binaryTree{{prims: prims, leafSize: leafSize}}, threads)
	err := parallel.Workers(ctx, threads, len(grafts), func(worker int, indices iter.Seq[int]) error {
		draft := &drafts[worker]
		for i := range indices {
			if err := draft.grow(ctx, grafts[i].root, 1); err != nil {
				return err
			}
			subtrees[i], _ = draft.collapse()
		}
		return nil
	})
	if err != nil {
		return tree{}, err
	}
	return join(ctx, top, grafts, subtrees, threads)
}

// join copies the top of a tree and its subtrees into one array of nodes.
func join(ctx context.Context, top tree, grafts []graft, subtrees []tree, threads int) (tree, error) {
	starts := make([]ref, len(subtrees))
	total := len(top.nodes)
	for i, sub := range subtrees {
		starts[i] = ref(total)
		*grafts[i].slot = starts[i] + sub.root
		total += len(sub.nodes)
	}
	nodes := makeLarge[node](total)
	copy(nodes, top.nodes)
	err := parallel.For(ctx, threads, len(subtrees), func(i int) error {
		moved := nodes[starts[i]:][:len(subtrees[i].nodes)]
		copy(moved, subtrees[i].nodes)
		for child := range children(moved) {
			if child.isNode() {
				*child += starts[i]
			}
		}
		return nil
	})
	return tree{nodes, top.root}, err
}

// children yields every slot in use.
func children(nodes []node) iter.Seq[*ref] {
	return func(yield func(*ref) bool) {
		for i := range nodes {
			for slot := range width {
				if child := &nodes[i].children[slot]; *child != endOfTree && !yield(child) {
					return
				}
			}
		}
	}
}
