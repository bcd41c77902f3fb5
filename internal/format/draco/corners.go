package draco

import "iter"

// corner is a corner of a triangle. Face f has corners 3f, 3f+1 and 3f+2, anticlockwise.
type corner int32

// none is the corner on the far side of a boundary.
const none corner = -1

func (c corner) face() int { return int(c / 3) }

func (c corner) next() corner {
	switch c % 3 {
	case 0, 1:
		return c + 1
	case 2:
		return c - 2
	}
	return none
}

func (c corner) prev() corner {
	switch c % 3 {
	case 1, 2:
		return c - 1
	case 0:
		return c + 2
	}
	return none
}

// cornerTable is a surface, as in Rossignac, Safonova and Szymczak, "Edgebreaker on a Corner Table", 2001.
//
// Its vertices are derived from its edges: a vertex is a fan of corners. So whatever the stream
// held, faces agree about the ends of the edges they share, and walks around a vertex finish.
type cornerTable struct {
	opposite   []corner // by corner: the corner that faces the same edge from the other side
	vertex     []int32  // by corner
	onBoundary []bool   // by vertex
}

// newCornerTable finds the vertices of a surface. Corners must be opposite each other in pairs.
func newCornerTable(opposite []corner) *cornerTable {
	t := &cornerTable{opposite: opposite, vertex: fill(make([]int32, len(opposite)), -1)}
	for start := range corner(len(opposite)) {
		if t.vertex[start] >= 0 {
			continue
		}
		open := false
		for c := range t.fan(start) {
			t.vertex[c] = int32(len(t.onBoundary))
			open = open || t.left(c) == none
		}
		t.onBoundary = append(t.onBoundary, open)
	}
	return t
}

func (t *cornerTable) faces() int    { return len(t.opposite) / 3 }
func (t *cornerTable) vertices() int { return len(t.onBoundary) }

// left and right return the far corners of the two faces that adjoin c's face and touch c.
func (t *cornerTable) left(c corner) corner  { return t.opposite[c.prev()] }
func (t *cornerTable) right(c corner) corner { return t.opposite[c.next()] }

// swingLeft and swingRight return the neighbours of c among the corners of its vertex.
func (t *cornerTable) swingLeft(c corner) corner  { return t.right(c).next() }
func (t *cornerTable) swingRight(c corner) corner { return t.left(c).prev() }

// rightwards yields start and the corners to its right, up to a boundary or a full turn.
func (t *cornerTable) rightwards(start corner) iter.Seq[corner] {
	return func(yield func(corner) bool) {
		for c := start; yield(c); {
			if c = t.swingRight(c); c == none || c == start {
				return
			}
		}
	}
}

// fan yields every corner of start's vertex: start, those to its left, and then, if a boundary
// cut the turn short, those to its right.
func (t *cornerTable) fan(start corner) iter.Seq[corner] {
	return func(yield func(corner) bool) {
		for c := start; c != none; {
			if !yield(c) {
				return
			}
			if c = t.swingLeft(c); c == start {
				return
			}
		}
		for c := t.swingRight(start); c != none && yield(c); {
			c = t.swingRight(c)
		}
	}
}
