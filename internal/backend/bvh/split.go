package bvh

import (
	"context"
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// primitive is a triangle, a box or an instance while its tree is built.
type primitive struct {
	bounds          box
	geometry, index uint32
}

// split divides a run of primitives in two. The left part lies lower on the axis.
type split struct {
	axis        int
	leftCount   int
	left, right box
}

const maxBins = 32

// grid assigns the centres of primitives to bins, on each axis.
type grid struct {
	origin, scale vec.Vec3
	bins          int
}

// bin sums up the primitives whose centres fall in one cell of a grid.
type bin struct {
	bounds box
	count  int
}

type histogram [3][maxBins]bin

// splitBySAH partitions prims at the plane of least surface-area cost, where a leaf takes up to
// leafSize of them. It fails if no plane separates their centres, or if ctx is cancelled.
func splitBySAH(ctx context.Context, prims []primitive, leafSize, threads int) (split, bool) {
	var g grid
	var h histogram
	if len(prims) <= 4*chunkSize {
		g = newGrid(centreBounds(prims), len(prims))
		h.reset(g)
		h.add(g, prims)
	} else if err := h.fillInChunks(ctx, &g, prims, threads); err != nil {
		return split{}, false
	}
	s, plane := h.cheapest(g, leafSize)
	if plane == 0 {
		return split{}, false
	}
	partition(prims, g, s.axis, plane)
	return s, true
}

// splitInHalf divides prims as they lie.
func splitInHalf(prims []primitive) split {
	half := len(prims) / 2
	return split{leftCount: half, left: bounds(prims[:half]), right: bounds(prims[half:])}
}

func bounds(prims []primitive) box {
	b := emptyBox()
	for i := range prims {
		b.lo, b.negHi = b.lo.Min(prims[i].bounds.lo), b.negHi.Min(prims[i].bounds.negHi)
	}
	return b
}

func centreBounds(prims []primitive) box {
	empty := emptyBox()
	lo, negHi := empty.lo, empty.negHi
	for i := range prims {
		c := prims[i].bounds.centre()
		lo, negHi = lo.Min(c), negHi.Min(c.Neg())
	}
	return box{lo, negHi}
}

// newGrid spans the centres of count primitives. Few primitives get few bins, because the search
// for a plane would otherwise outweigh the binning.
func newGrid(centres box, count int) grid {
	bins := min(maxBins, 4+count/8)
	scale := func(extent float32) float32 {
		if s := 0.999 * float32(bins) / extent; extent > 0 && s <= math.MaxFloat32 {
			return s
		}
		return 0
	}
	extent := centres.negHi.Neg().Sub(centres.lo)
	return grid{centres.lo, vec.V3(scale(extent.X), scale(extent.Y), scale(extent.Z)), bins}
}

func (h *histogram) reset(g grid) {
	for axis := range h {
		for i := range g.bins {
			h[axis][i] = bin{bounds: emptyBox()}
		}
	}
}

func (h *histogram) add(g grid, prims []primitive) {
	for i := range prims {
		b := &prims[i].bounds
		cell := b.centre().Sub(g.origin).Mul(g.scale)
		h[0][int(cell.X)].add(b, 1)
		h[1][int(cell.Y)].add(b, 1)
		h[2][int(cell.Z)].add(b, 1)
	}
}

func (b *bin) add(bounds *box, count int) {
	b.bounds.lo = b.bounds.lo.Min(bounds.lo)
	b.bounds.negHi = b.bounds.negHi.Min(bounds.negHi)
	b.count += count
}

// fillInChunks lays g over prims and bins them, in parallel. Minima and counts come out the same
// however the chunks are shared.
func (h *histogram) fillInChunks(ctx context.Context, g *grid, prims []primitive, threads int) error {
	centres := make([]primitive, (len(prims)+chunkSize-1)/chunkSize)
	err := forChunks(ctx, threads, len(prims), func(_, begin, end int) {
		centres[begin/chunkSize].bounds = centreBounds(prims[begin:end])
	})
	if err != nil {
		return err
	}
	cells := newGrid(bounds(centres), len(prims))
	parts := make([]histogram, threads)
	for i := range parts {
		parts[i].reset(cells)
	}
	err = forChunks(ctx, threads, len(prims), func(worker, begin, end int) {
		parts[worker].add(cells, prims[begin:end])
	})
	*g = cells
	h.reset(cells)
	for i := range parts {
		for axis := range h {
			for j, b := range parts[i][axis][:cells.bins] {
				h[axis][j].add(&b.bounds, b.count)
			}
		}
	}
	return err
}

// cheapest returns the best split and the first bin of its right part, which is 0 if there is none.
func (h *histogram) cheapest(g grid, leafSize int) (best split, plane int) {
	// A leaf costs much the same however full it is, so count leaves rather than primitives.
	cost := func(b *bin) float64 {
		return b.bounds.area() * float64(uint32(b.count+leafSize-1)/uint32(leafSize))
	}
	least := math.Inf(1)
	var rightCost [maxBins]float64
	for axis := range h {
		bins := h[axis][:g.bins]
		left, right := bin{bounds: emptyBox()}, bin{bounds: emptyBox()}
		for i := len(bins) - 1; i > 0; i-- {
			right.add(&bins[i].bounds, bins[i].count)
			rightCost[i] = cost(&right)
		}
		for i := 1; i < len(bins); i++ {
			left.add(&bins[i-1].bounds, bins[i-1].count)
			if c := cost(&left) + rightCost[i]; bins[i].count > 0 && left.count > 0 && c < least {
				least, plane = c, i
				best.axis, best.leftCount, best.left = axis, left.count, left.bounds
			}
		}
	}
	right := bin{bounds: emptyBox()}
	for i := plane; i < g.bins; i++ {
		right.add(&h[best.axis][i].bounds, 0)
	}
	best.right = right.bounds
	return best, plane
}

// partition moves the primitives in bins below plane to the front. It swaps unconditionally, which
// is cheaper than a branch that cannot be predicted.
func partition(prims []primitive, g grid, axis, plane int) {
	var only [3]float32
	only[axis] = components(g.scale)[axis]
	scale := vec.V3(only[0], only[1], only[2])
	front := 0
	for i := range prims {
		cell := int(prims[i].bounds.centre().Sub(g.origin).Dot(scale))
		prims[i], prims[front] = prims[front], prims[i]
		if cell < plane {
			front++
		}
	}
}
