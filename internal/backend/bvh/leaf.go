package bvh

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/walk"
)

// A leaf of n triangles is a table of leafRows rows and n columns of 32-bit words. Row 3·axis+corner
// holds a coordinate, so a ray permutes the axes by its choice of rows.
const (
	triangleRow = 9  // the index within the geometry
	geometryRow = 10 // the index of the geometry, and its flags
	leafRows    = 11

	filteredBit    = walk.Filtered
	singleSidedBit = walk.SingleSided
	geometryMask   = singleSidedBit - 1
)

// leaf is a view of one leaf's table.
type leaf struct {
	words []uint32
	count int
}

func (m *Mesh) leaf(r ref) leaf {
	first, count := r.run()
	return leaf{m.leaves[first*leafRows:][:count*leafRows], count}
}

func (l leaf) word(row, column int) uint32 { return l.words[row*l.count+column] }

func (l leaf) coordinate(axis, corner, column int) float32 {
	return math.Float32frombits(l.words[(3*axis+corner)*l.count+column])
}

func (l leaf) vertex(corner, column int) vec.Vec3 {
	return vec.V3(l.coordinate(0, corner, column), l.coordinate(1, corner, column), l.coordinate(2, corner, column))
}

// fill writes the table from the leaf's run of primitives.
func (l leaf) fill(prims []primitive, geometries []Geometry) {
	for column := range l.count {
		p := &prims[column]
		g := &geometries[p.geometry]
		for corner, vertex := range g.Triangles[p.index] {
			for axis, x := range components(g.Positions[vertex]) {
				l.words[(3*axis+corner)*l.count+column] = math.Float32bits(x)
			}
		}
		l.words[triangleRow*l.count+column] = p.index
		l.words[geometryRow*l.count+column] = p.geometry | g.flags()
	}
}
