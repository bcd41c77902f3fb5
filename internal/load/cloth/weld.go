package cloth

import (
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// Part is one placed primitive of triangles, at one time.
type Part struct {
	ID        PartID
	ToWorld   xform.Transform
	Positions []vec.Vec3
	Triangles geometry.Indices
	Bounds    func() mesh.Box // of the positions
	// FirstVertex is the number of its first vertex in its mesh.
	FirstVertex int
}

// PartID tells a part from the others, at any time.
type PartID struct{ Node, Copy, Primitive int }

func (p *Part) point(vertex uint32) xform.Vector {
	return p.ToWorld.Point(xform.Widen(p.Positions[vertex]))
}

// welded is a mesh whose vertices are joined wherever they coincide. glTF splits them at the seams of texture
// coordinates and of materials, where cloth would fall apart.
type welded struct {
	points    []xform.Vector
	triangles [][3]uint32 // each has an area, and no two have the same corners
	pointOf   []uint32    // by vertex number
	size      float64     // the diagonal of its bounding box
	centre    xform.Vector
}

// unused marks a vertex that no triangle has.
const unused = math.MaxUint32

// weldTolerance is a share of the mesh's size.
const weldTolerance = 1e-5

func weld(parts []Part) *welded {
	last := &parts[len(parts)-1]
	w := &welded{pointOf: slices.Repeat([]uint32{unused}, last.FirstVertex+len(last.Positions))}
	w.measure(parts)
	grid, seen := pointGrid{side: 2 * weldTolerance * w.size, cells: map[[3]int32]uint32{}}, map[[3]uint32]bool{}
	for i := range parts {
		part := &parts[i]
		for _, corners := range part.Triangles.Slice() {
			for k, vertex := range corners {
				point := &w.pointOf[part.FirstVertex+int(vertex)]
				if *point == unused {
					*point = grid.find(w, part.point(vertex))
				}
				corners[k] = *point
			}
			sorted := corners
			slices.Sort(sorted[:])
			if !seen[sorted] && w.hasArea(corners) { // a back face may be a second triangle
				seen[sorted], w.triangles = true, append(w.triangles, corners)
			}
		}
	}
	return w
}

func (w *welded) measure(parts []Part) {
	lo, hi := xform.Vector{math.Inf(1), math.Inf(1), math.Inf(1)}, xform.Vector{math.Inf(-1), math.Inf(-1), math.Inf(-1)}
	for i := range parts {
		for _, corners := range parts[i].Triangles.Slice() {
			for _, vertex := range corners {
				for axis, x := range parts[i].point(vertex) {
					lo[axis], hi[axis] = min(lo[axis], x), max(hi[axis], x)
				}
			}
		}
	}
	w.size, w.centre = max(hi.Sub(lo).Length(), 1e-30), lo.Add(hi).Scale(0.5)
}

// pointGrid holds a point for each cell that has any.
type pointGrid struct {
	side  float64
	cells map[[3]int32]uint32
}

// find returns the point in one of the eight cells around p, or adds p.
func (g *pointGrid) find(w *welded, p xform.Vector) uint32 {
	at := p.Sub(w.centre).Scale(1 / g.side)
	cell := func(x, y, z float64) [3]int32 {
		return [3]int32{int32(math.Floor(at[0] + x)), int32(math.Floor(at[1] + y)), int32(math.Floor(at[2] + z))}
	}
	for corner := range 8 {
		if point, ok := g.cells[cell(float64(corner&1)-0.5, float64(corner>>1&1)-0.5, float64(corner>>2)-0.5)]; ok {
			return point
		}
	}
	g.cells[cell(0, 0, 0)], w.points = uint32(len(w.points)), append(w.points, p)
	return uint32(len(w.points) - 1)
}

// hasArea rules out the needles whose angles would be rounding noise.
func (w *welded) hasArea(t [3]uint32) bool {
	const thinnest = 1e-6
	longest := max(w.distance(t[0], t[1]), w.distance(t[1], t[2]), w.distance(t[2], t[0]))
	return w.area(t) > thinnest*longest*longest
}

func (w *welded) area(t [3]uint32) float64 {
	a := w.points[t[0]]
	return w.points[t[1]].Sub(a).Cross(w.points[t[2]].Sub(a)).Length() / 2
}

func (w *welded) distance(a, b uint32) float64 { return w.points[a].Sub(w.points[b]).Length() }

func (w *welded) meanEdge() (mean float64) {
	for _, t := range w.triangles {
		mean += (w.distance(t[0], t[1]) + w.distance(t[1], t[2]) + w.distance(t[2], t[0])) / float64(3*len(w.triangles))
	}
	return mean
}
