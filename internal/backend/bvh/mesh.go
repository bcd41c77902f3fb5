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
	leaves []uint32
	boxes  []boxID // nil in a mesh of triangles
	hull   hull
}

// BuildMesh builds a mesh on at most threads goroutines, and keeps no reference to the geometries.
// Triangles that have no area or are not finite are left out, as are boxes that are inside out
// or not finite.
func BuildMesh(ctx context.Context, geometries []Geometry, threads int) (*Mesh, error) {
	threads = max(threads, 1)
	t, prims, err := buildMeshTree(ctx, geometries, width, threads)
	if err != nil {
		return nil, err
	}
	m := &Mesh{tree: t}
	if len(prims) == 0 {
		return m, nil
	}
	if hasBoxes(geometries) {
		m.fillBoxes(prims)
	} else if err := m.fillLeaves(ctx, prims, geometries, threads); err != nil {
		return nil, err
	}
	m.findHull()
	return m, nil
}

// buildMeshTree returns a tree with up to leafSize triangles in a leaf, and the primitives in its order.
func buildMeshTree(ctx context.Context, geometries []Geometry, leafSize, threads int) (tree, []primitive, error) {
	if hasBoxes(geometries) {
		if slices.ContainsFunc(geometries, func(g Geometry) bool { return len(g.Triangles) > 0 }) {
			return tree{}, nil, errors.New("mesh has both triangles and boxes")
		}
		leafSize = 1
	}
	prims, err := meshPrimitives(ctx, geometries, threads)
	if err != nil {
		return tree{}, nil, err
	}
	t, err := buildTree(ctx, prims, leafSize, threads)
	return t, prims, err
}

func meshPrimitives(ctx context.Context, geometries []Geometry, threads int) ([]primitive, error) {
	total := 0
	for i := range geometries {
		total += geometries[i].count()
	}
	if max(total, len(geometries)) > maxPrimitives {
		return nil, fmt.Errorf("mesh has %d primitives in %d geometries; the limit for each is %d",
			total, len(geometries), maxPrimitives)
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

// flags returns the bits that are stored with the geometry's index.
func (g *Geometry) flags() (bits uint32) {
	if g.Filtered {
		bits |= filteredBit
	}
	if g.SingleSided {
		bits |= singleSidedBit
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

func (m *Mesh) fillLeaves(ctx context.Context, prims []primitive, geometries []Geometry, threads int) error {
	// The assembly loads whole vectors from short rows, so the last leaf needs room behind it.
	m.leaves = makeLarge[uint32](len(prims)*leafRows + width)
	fill := func(r ref) {
		if !r.isNode() {
			first, _ := r.run()
			m.leaf(r).fill(prims[first:], geometries)
		}
	}
	fill(m.root)
	const batch = chunkSize / (width * width)
	return parallel.For(ctx, threads, (len(m.nodes)+batch-1)/batch, func(i int) error {
		for child := range children(m.nodes[i*batch : min(len(m.nodes), (i+1)*batch)]) {
			fill(*child)
		}
		return nil
	})
}

// findHull takes the boxes of the root's children or, if the mesh is one leaf, its vertices.
func (m *Mesh) findHull() {
	if m.root.isNode() {
		m.hull = m.nodes[m.root].hull()
		return
	}
	l := m.leaf(m.root)
	for i := range 3 * l.count {
		b := pointBox(l.vertex(i%3, i/3))
		if b = b.grown(slack * b.magnitude()); !slices.Contains(m.hull, b) {
			m.hull = append(m.hull, b)
		}
	}
}

func (m *Mesh) size() uint64 {
	return uint64(unsafe.Sizeof(*m)) + sizeOf(m.nodes) + sizeOf(m.leaves) + sizeOf(m.boxes) + sizeOf(m.hull)
}

func sizeOf[T any](s []T) uint64 {
	var element T
	return uint64(cap(s)) * uint64(unsafe.Sizeof(element))
}
