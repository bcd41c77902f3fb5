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

// buildTree returns a tree over prims, which it reorders so that each leaf is a run of them.
func buildTree(ctx context.Context, prims []primitive, most limits, threads int) (*draft, error) {
	if len(prims) == 0 {
		return &draft{}, ctx.Err()
	}
	root := branch{bounds: bounds(prims), count: int32(len(prims))}
	blank := binaryTree{prims: prims, limits: most, area: root.bounds.area()}
	binary := blank
	binary.branches = make([]branch, 0, binary.expectedBranches())
	if err := binary.grow(ctx, root, threads); err != nil {
		return nil, err
	}
	top, grafts := binary.collapse()
	if len(grafts) == 0 {
		return top, nil
	}

	subtrees := make([]*draft, len(grafts))
	binaries := slices.Repeat([]binaryTree{blank}, threads)
	err := parallel.Workers(ctx, threads, len(grafts), func(worker int, indices iter.Seq[int]) error {
		binary := &binaries[worker]
		for i := range indices {
			if err := binary.grow(ctx, grafts[i].root, 1); err != nil {
				return err
			}
			subtrees[i], _ = binary.collapse()
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return join(top, grafts, subtrees), nil
}

// join copies the top of a tree and its subtrees into one draft.
func join(top *draft, grafts []graft, subtrees []*draft) *draft {
	total := len(top.children)
	for _, sub := range subtrees {
		total += len(sub.children)
	}
	children := append(make([]child, 0, total), top.children...)
	for i, sub := range subtrees {
		start := uint32(len(children))
		children[grafts[i].child].link = sub.root
		children[grafts[i].child].first += start
		for _, c := range sub.children {
			if c.isNode {
				c.first += start
			}
			children = append(children, c)
		}
	}
	return &draft{children, top.root}
}
