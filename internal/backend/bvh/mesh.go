package bvh

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"unsafe"

	"github.com/metatron-render/metatron/internal/base/parallel"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// Geometry is a list of triangles that a query treats alike, or a list of boxes.
type Geometry struct {
	Positions []vec.Vec3
	// Triangles index Positions, and must be in range.
	Triangles [][3]uint32
	// Boxes, each a least and a greatest corner, bound shapes that the caller intersects. They stand
	// instead of Positions and Triangles, and are always candidates.
	Boxes [][2]vec.Vec3
	// Filtered makes every hit a candidate, for the caller to confirm or reject.
	Filtered bool
	// SingleSided makes hits on back faces candidates, in queries with [OfferBackFaces].
	SingleSided bool
}

// Mesh is a tree over triangles, or over boxes, in object space. It does not change once built.
type Mesh struct {
	tree
	leafLines int           // how much of the tree its triangles take
	boxes     []primitiveID // nil in a mesh of triangles
	hull      hull
}

// BuildMesh builds a mesh on at most threads goroutines, and keeps no reference to the geometries.
// Triangles that have no area or are not finite are left out, as are boxes that are inside out
// or not finite.
func BuildMesh(ctx context.Context, geometries []Geometry, threads int) (*Mesh, error) {
	threads = max(threads, 1)
	d, prims, err := buildMeshTree(ctx, geometries, limits{width, leafSize, geometries}, threads)
	if err != nil {
		return nil, err
	}
	m := &Mesh{tree: tree{root: endOfTree}}
	if len(prims) == 0 {
		return m, nil
	}
	if hasBoxes(geometries) {
		d = d.rooted(prims) // so that rays are tested against a lone box too
		err = m.layOutBoxes(d, prims)
	} else {
		err = m.layOutTriangles(ctx, d, prims, geometries, threads)
	}
	if err != nil {
		return nil, err
	}
	if d.root.isNode {
		m.hull = d.hull()
	} else {
		m.hull = m.leaf(m.root).hull()
	}
	return m, nil
}

// buildMeshTree returns a tree over the geometries, and the primitives in its order.
func buildMeshTree(ctx context.Context, geometries []Geometry, most limits, threads int) (*draft, []primitive, error) {
	if hasBoxes(geometries) {
		if slices.ContainsFunc(geometries, func(g Geometry) bool { return len(g.Triangles) > 0 }) {
			return nil, nil, errors.New("mesh has both triangles and boxes")
		}
		most = limits{width: most.width, leafSize: 1}
	}
	prims, err := meshPrimitives(ctx, geometries, threads)
	if err != nil {
		return nil, nil, err
	}
	d, err := buildTree(ctx, prims, most, threads)
	return d, prims, err
}

func meshPrimitives(ctx context.Context, geometries []Geometry, threads int) ([]primitive, error) {
	total := 0
	for i := range geometries {
		total += geometries[i].count()
	}
	if max(total, len(geometries)) > maxIndex {
		return nil, fmt.Errorf("mesh has %d primitives in %d geometries; the limit for each is %d",
			total, len(geometries), maxIndex)
	}
	prims := make([]primitive, total)
	rest := prims
	for i := range geometries {
		g, out := &geometries[i], rest
		err := forChunks(ctx, threads, g.count(), func(_, begin, end int) {
			for j := begin; j < end; j++ {
				out[j] = primitive{g.bounds(j), uint32(i), uint32(j)}
			}
		})
		if err != nil {
			return nil, err
		}
		rest = rest[g.count():]
	}
	return dropEmpty(prims), nil
}

func (g *Geometry) count() int { return len(g.Triangles) + len(g.Boxes) }

func (g *Geometry) bounds(i int) box {
	if len(g.Boxes) > 0 {
		return boxBounds(g.Boxes[i])
	}
	return triangleBounds(g.corners(i))
}

func (g *Geometry) corners(triangle int) (a, b, c vec.Vec3) {
	v := g.Triangles[triangle]
	return g.Positions[v[0]], g.Positions[v[1]], g.Positions[v[2]]
}

// flags returns those of two bits that apply to the geometry.
func (g *Geometry) flags(filtered, singleSided uint32) (bits uint32) {
	if g.Filtered {
		bits |= filtered
	}
	if g.SingleSided {
		bits |= singleSided
	}
	return bits
}

// triangleBounds returns a box with slack, or an empty box if the triangle cannot be hit.
func triangleBounds(a, b, c vec.Vec3) box {
	if !a.IsFinite() || !b.IsFinite() || !c.IsFinite() || collinear(a, b, c) {
		return emptyBox()
	}
	tight := pointBox(a).union(pointBox(b)).union(pointBox(c))
	return tight.grown(slack * tight.magnitude())
}

func collinear(a, b, c vec.Vec3) bool {
	from := func(p vec.Vec3) (x, y, z float64) {
		return float64(p.X) - float64(a.X), float64(p.Y) - float64(a.Y), float64(p.Z) - float64(a.Z)
	}
	bx, by, bz := from(b)
	cx, cy, cz := from(c)
	return bx*cy == by*cx && by*cz == bz*cy && bz*cx == bx*cz
}

func (m *Mesh) layOutTriangles(ctx context.Context, d *draft, prims []primitive, geometries []Geometry, threads int) (err error) {
	type placedLeaf struct {
		link
		ref
	}
	count := 0
	for l := range d.links() {
		if !l.isNode {
			m.leafLines += leafLines(int(l.vertices), int(l.count))
			count++
		}
	}
	leaves := make([]placedLeaf, 0, count)
	m.tree, err = layOut(d, m.leafLines, func(l link, line int) (ref, int) {
		r := leafRef(line, int(l.vertices))
		leaves = append(leaves, placedLeaf{l, r})
		return r, leafLines(int(l.vertices), int(l.count))
	})
	if err != nil {
		return err
	}
	const batch = chunkSize / leafSize
	return parallel.For(ctx, threads, (count+batch-1)/batch, func(i int) error {
		for _, l := range leaves[i*batch : min(count, (i+1)*batch)] {
			m.leaf(l.ref).fill(prims[l.first:][:l.count], geometries)
		}
		return nil
	})
}

func (m *Mesh) size() uint64 {
	return uint64(unsafe.Sizeof(*m)) + sizeOf(m.words) + sizeOf(m.boxes) + sizeOf(m.hull)
}

func sizeOf[T any](s []T) uint64 {
	var element T
	return uint64(cap(s)) * uint64(unsafe.Sizeof(element))
}
