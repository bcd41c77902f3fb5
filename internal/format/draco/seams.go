package draco

import (
	"math"
	"slices"
)

// cutAlongSeams returns the surface as one attribute sees it, with a boundary wherever its values
// jump. There is a flag for each interior edge.
func cutAlongSeams(surface *cornerTable, isSeam *flagDecoder) *cornerTable {
	opposite := slices.Clone(surface.opposite)
	for c, other := range surface.opposite {
		if int(other) > c && isSeam.next() {
			opposite[c], opposite[other] = none, none
		}
	}
	return newCornerTable(opposite)
}

// numberPoints divides each vertex of the surface into points, which are runs of corners that
// agree in every attribute. It takes the vertices in order, as the leftmost corner of each.
func (conn *connectivity) numberPoints(leftmost []corner) error {
	const unnumbered = math.MaxUint32
	conn.indices = fill(make([]uint32, len(conn.surface.opposite)), unnumbered)
	for _, start := range leftmost {
		previous := none
		for c := range conn.surface.rightwards(conn.firstPointStart(start)) {
			if conn.indices[c] != unnumbered {
				return malformed("two vertices share a corner of face %d", c.face())
			}
			if previous == none || conn.seamBetween(previous, c) {
				conn.points++
			}
			conn.indices[c], previous = uint32(conn.points-1), c
		}
	}
	if c := slices.Index(conn.indices, unnumbered); c >= 0 {
		return malformed("a corner of face %d has no vertex", c/3)
	}
	return nil
}

// firstPointStart returns the corner at which the first point of a vertex starts. An interior
// vertex has no true leftmost corner, so it starts at a seam if it has one.
func (conn *connectivity) firstPointStart(leftmost corner) corner {
	if conn.surface.onBoundary[conn.surface.vertex[leftmost]] {
		return leftmost
	}
	for _, cut := range conn.cuts {
		for c := range conn.surface.rightwards(leftmost) {
			if cut.vertex[c] != cut.vertex[leftmost] {
				return c
			}
		}
	}
	return leftmost
}

func (conn *connectivity) seamBetween(a, b corner) bool {
	return slices.ContainsFunc(conn.cuts, func(cut *cornerTable) bool { return cut.vertex[a] != cut.vertex[b] })
}
