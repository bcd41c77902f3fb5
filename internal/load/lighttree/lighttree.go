// Package lighttree builds the hierarchy from which the kernel chooses among many lights.
package lighttree

import (
	"context"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

const (
	bins = 12
	// Below this depth groups are simply halved, which bounds the depth on any input.
	deepest = 40
)

// Item is an emitter with its bounds.
type Item struct {
	Bounds
	Emitter light.Emitter
	Number  uint32 // of an emitting triangle; res.None for what no ray can hit
}

type builder struct {
	ctx      context.Context
	nodes    []light.Node
	emitters []light.Emitter
	leaves   []uint32
}

// Build reorders the items and returns their tree. Triangles are numbered below numbers; those that
// have no item are never chosen, and are left for scattered rays to find.
func Build(ctx context.Context, pool *res.Pool, items []Item, numbers uint32) (light.Tree, error) {
	if err := memory.Check("the light tree", memory.Of[uint32](int(numbers))+memory.Of[light.Emitter](len(items))+memory.Of[light.Node](2*len(items))); err != nil {
		return light.Tree{}, err
	}
	b := builder{ctx: ctx, leaves: make([]uint32, numbers), emitters: make([]light.Emitter, 0, len(items))}
	for i := range b.leaves {
		b.leaves[i] = res.None
	}
	if len(items) > 0 {
		b.nodes = make([]light.Node, 1, 2*len(items)-1)
		b.build(0, 0, items, 0)
	}
	return light.Tree{
		Nodes:    res.NewBuf(pool, b.nodes),
		Emitters: res.NewBuf(pool, b.emitters),
		Leaves:   res.NewBuf(pool, b.leaves),
	}, ctx.Err()
}

func (b *builder) build(index, parent uint32, items []Item, depth int) Bounds {
	bounds, child := items[0].Bounds, light.Leaf|uint32(len(b.emitters))
	if len(items) == 1 || b.ctx.Err() != nil {
		b.emitters = append(b.emitters, items[0].Emitter)
		if number := items[0].Number; number != res.None {
			b.leaves[number] = index
		}
	} else {
		middle := len(items) / 2
		if len(items) > 2 && depth < deepest {
			middle = partition(items)
		}
		child = uint32(len(b.nodes))
		b.nodes = append(b.nodes, light.Node{}, light.Node{})
		bounds = union(b.build(child, index, items[:middle], depth+1), b.build(child+1, index, items[middle:], depth+1))
	}
	b.nodes[index] = bounds.node()
	b.nodes[index].Child, b.nodes[index].Parent = child, parent
	return bounds
}

// partition splits the items at the cheapest plane, and returns how many come first.
func partition(items []Item) int {
	lo, hi := items[0].center(), items[0].center()
	for i := range items {
		center := items[i].center()
		lo, hi = lo.Min(center), hi.Max(center)
	}
	scale := func(extent float32) float32 { return (bins - 0.01) / max(extent, 1e-30) }
	scales := vec.V3(scale(hi.X-lo.X), scale(hi.Y-lo.Y), scale(hi.Z-lo.Z))
	binsOf := func(item *Item) [3]int {
		place := item.center().Sub(lo).Mul(scales)
		return [3]int{int(place.X), int(place.Y), int(place.Z)}
	}
	var binned [3][bins]cluster
	for i := range items {
		one := single(&items[i].Bounds)
		for axis, bin := range binsOf(&items[i]) {
			binned[axis][bin].add(&one)
		}
	}

	axis, plane := cheapest(&binned)
	if plane == 0 {
		return len(items) / 2
	}
	middle := 0
	for i := range items {
		if binsOf(&items[i])[axis] < plane {
			items[i], items[middle] = items[middle], items[i]
			middle++
		}
	}
	return middle
}

// cheapest returns the axis and the first bin of the second group, which is 0 if no plane divides them.
func cheapest(binned *[3][bins]cluster) (axis, plane int) {
	least := math.Inf(1)
	for a := range binned {
		above := binned[a]
		for i := bins - 2; i > 0; i-- {
			above[i].add(&above[i+1])
		}
		var below cluster
		for i := 1; i < bins; i++ {
			if below.add(&binned[a][i-1]); binned[a][i-1].count > 0 && above[i].count > 0 {
				if cost := below.cost() + above[i].cost(); cost < least {
					least, axis, plane = cost, a, i
				}
			}
		}
	}
	return axis, plane
}

// Cache keeps the last tree, for an animation whose lights stand still.
type Cache struct {
	items []Item
	tree  light.Tree
	pool  *res.Pool
}

// Build is like the function [Build], but reuses the last tree if it was of the same items.
func (c *Cache) Build(ctx context.Context, pool *res.Pool, items []Item, numbers uint32) (light.Tree, error) {
	if c.pool == nil || c.tree.Leaves.Len() != numbers || !slices.Equal(c.items, items) {
		next := Cache{items: slices.Clone(items), pool: res.NewPool()}
		var err error
		if next.tree, err = Build(ctx, next.pool, items, numbers); err != nil {
			return light.Tree{}, err
		}
		*c = next
	}
	pool.Share(c.pool)
	return c.tree, nil
}
