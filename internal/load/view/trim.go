package view

import (
	"cmp"
	"slices"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// Specks and floors are found among the triangles, not the nodes, since a scan or an export often has
// everything in one mesh.

// Trim says what to leave out of a scene's extent, although it can be seen.
type Trim uint8

// The kinds of trimming.
const (
	TrimNothing Trim = iota
	TrimSpecks
	TrimSpecksAndFloor
)

// region holds the pieces that are left after trimming: those within a box that reach above a height.
type region struct {
	box   mesh.Box
	floor float32
}

func (r region) holds(b mesh.Box) bool { return b.Max.Y > r.floor && r.box.Union(b) == r.box }

// trimmed returns the region that is left. Each cut can reveal another, at the smaller scale.
func (all pieces) trimmed(trim Trim) region {
	const mostCuts = 8
	r := region{all.bounds(), -f32.Far}
	for range mostCuts {
		if r.box.Empty() {
			break
		}
		left := all.where(r.holds)
		next, cut := left.withoutSpecks(r)
		if !cut && trim == TrimSpecksAndFloor && r.floor == -f32.Far {
			next, cut = left.withoutFloor(r)
		}
		if !cut {
			break
		}
		r = next
	}
	return r
}

func sizeOf(b mesh.Box) xform.Vector { return xform.Widen(b.Max).Sub(xform.Widen(b.Min)) }

const (
	// speckShare is the most of the scene's area that specks have between them, along one axis.
	speckShare = 0.005
	// speckGap is the least distance of a speck from the rest, as a fraction of the size of the rest.
	speckGap = 0.25
	// bins is the resolution at which gaps are found.
	bins = 256
)

// cluster is pieces that no gap separates along an axis.
type cluster struct {
	box  mesh.Box
	area float64
}

func (c *cluster) add(other cluster) { c.box, c.area = c.box.Union(other.box), c.area+other.area }

// clusters returns the clusters along each axis, in order.
func (all pieces) clusters(bounds mesh.Box) (byAxis [3][]cluster) {
	var binned [3][bins]cluster // by where the pieces begin
	for i := range 3 * bins {
		binned[i/bins][i%bins].box = mesh.EmptyBox()
	}
	size, origin := sizeOf(bounds), xform.Widen(bounds.Min)
	all(func(p piece) {
		c := cluster{p.bounds(), p.area()}
		for axis, offset := range xform.Widen(c.box.Min).Sub(origin) {
			binned[axis][min(int(bins*offset/cmp.Or(size[axis], 1)), bins-1)].add(c)
		}
	})
	for axis := range binned {
		for _, c := range &binned[axis] {
			last := len(byAxis[axis]) - 1
			switch {
			case c.box.Empty():
			case last >= 0 && gap(byAxis[axis][last].box, c.box, axis) <= 0:
				byAxis[axis][last].add(c)
			default:
				byAxis[axis] = append(byAxis[axis], c)
			}
		}
	}
	return byAxis
}

// gap returns the distance between two boxes along an axis, which is negative if they overlap there.
func gap(a, b mesh.Box, axis int) float64 {
	return max(xform.Widen(b.Min)[axis]-xform.Widen(a.Max)[axis], xform.Widen(a.Min)[axis]-xform.Widen(b.Max)[axis])
}

// withoutSpecks cuts off what has almost no area, and lies well away from the rest. A thin aerial stays, as
// there is no gap.
func (all pieces) withoutSpecks(r region) (next region, cut bool) {
	for axis, clusters := range all.clusters(r.box) {
		var spare float64
		for _, c := range clusters {
			spare += speckShare * c.area
		}
		// The body is what is left when the smaller end is taken away for as long as the spare area lasts.
		first, last := 0, len(clusters)-1
		for first < last && min(clusters[first].area, clusters[last].area) < spare {
			if clusters[first].area < clusters[last].area {
				spare, first = spare-clusters[first].area, first+1
			} else {
				spare, last = spare-clusters[last].area, last-1
			}
		}
		body := mesh.EmptyBox()
		for _, c := range clusters[first : last+1] {
			body = body.Union(c.box)
		}
		// What is close to it belongs to it after all.
		size := sizeOf(body)
		near := func(i int) bool { return gap(body, clusters[i].box, axis) < speckGap*slices.Max(size[:]) }
		for ; first > 0 && near(first-1); first-- {
			body = body.Union(clusters[first-1].box)
		}
		for ; last+1 < len(clusters) && near(last+1); last++ {
			body = body.Union(clusters[last+1].box)
		}
		if first > 0 || last+1 < len(clusters) {
			return region{body, r.floor}, true
		}
	}
	return r, false
}

const (
	// floorCover is the least share of the scene's footprint that a floor covers.
	floorCover = 0.4
	// vastness is how many times a vast floor is wider than the largest dimension of what stands on it.
	vastness = 3
)

// withoutFloor cuts off a vast floor, with whatever is under it. A slab that is thicker than what stands on it is
// tall is no floor, but an object with a knob.
func (all pieces) withoutFloor(r region) (next region, cut bool) {
	height, found := all.floorHeight(r.box)
	if !found {
		return r, false
	}
	next = region{r.box, height}
	if next.box = all.where(next.holds).bounds(); next.box.Empty() {
		return r, false
	}
	whole, rest := sizeOf(r.box), sizeOf(next.box)
	vast := min(whole[0], whole[2]) > vastness*slices.Max(rest[:])
	return next, vast && next.box.Max.Y-height > height-r.box.Min.Y
}

// floorHeight returns a height just above the highest level plane that covers much of the footprint of bounds.
func (all pieces) floorHeight(bounds mesh.Box) (height float32, found bool) {
	type tile struct {
		height float32
		area   float64
	}
	var tiles []tile
	size := sizeOf(bounds)
	rounding := 1e-6 * max(bounds.Max.Greatest(), bounds.Min.Neg().Greatest()) // of a floor that was rotated into place
	all(func(p piece) {
		if b := p.bounds(); b.Max.Y-b.Min.Y <= rounding {
			tiles = append(tiles, tile{b.Max.Y, p.area()})
		}
	})
	slices.SortFunc(tiles, func(a, b tile) int { return cmp.Or(cmp.Compare(b.height, a.height), cmp.Compare(a.area, b.area)) })
	var area float64
	top := 0
	for _, t := range tiles {
		for area += t.area; tiles[top].height-t.height > 2*rounding; top++ {
			area -= tiles[top].area
		}
		if area > floorCover*size[0]*size[2] {
			return tiles[top].height + rounding, true
		}
	}
	return 0, false
}
