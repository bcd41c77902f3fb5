package draco

// traversal is the order in which an attribute stores its values: one for each vertex of a corner
// table, as a walk over the faces first reaches it.
type traversal struct {
	*cornerTable
	reachedAt []corner // by value
	valueOf   []int32  // by vertex; negative until reached
	faceDone  []bool
}

func newTraversal(table *cornerTable) *traversal {
	return &traversal{
		cornerTable: table,
		reachedAt:   make([]corner, 0, table.vertices()),
		valueOf:     fill(make([]int32, table.vertices()), -1),
		faceDone:    make([]bool, table.faces()),
	}
}

// valueAt returns the index of the value at a corner.
func (t *traversal) valueAt(c corner) int { return int(t.valueOf[t.vertex[c]]) }

// pending reports whether c belongs to a face that is yet to be visited.
func (t *traversal) pending(c corner) bool { return c != none && !t.faceDone[c.face()] }

// reach gives c's vertex the next value if it has none, and reports whether it did.
func (t *traversal) reach(c corner) bool {
	if t.valueAt(c) >= 0 {
		return false
	}
	t.valueOf[t.vertex[c]] = int32(len(t.reachedAt))
	t.reachedAt = append(t.reachedAt, c)
	return true
}

// components calls walk with the first face of each connected part, after reaching the two
// vertices of the edge that the walk enters by.
func (t *traversal) components(walk func(start corner)) {
	for face := range t.faces() {
		if c := corner(3 * face); t.pending(c) {
			t.reach(c.next())
			t.reach(c.prev())
			walk(c)
		}
	}
}

// depthFirst walks the faces as edgebreaker does, turning right whenever it can.
func depthFirst(table *cornerTable) *traversal {
	t := newTraversal(table)
	var stack []corner
	t.components(func(start corner) {
		for stack = append(stack, start); len(stack) > 0; {
			c := pop(&stack)
			if !t.pending(c) {
				continue
			}
			t.faceDone[c.face()] = true
			// Turning right at a new interior vertex leads around it, to the face on the left.
			if !t.reach(c) || t.onBoundary[t.vertex[c]] {
				stack = append(stack, t.left(c))
			}
			stack = append(stack, t.right(c))
		}
	})
	return t
}

// byPredictionDegree puts off a new vertex until as many faces as possible can help to predict it,
// after Cohen-Or, Cohen and Irony, "Multi-way Geometry Encoding", 2002.
func byPredictionDegree(table *cornerTable) *traversal {
	// The ranks of a face by its far vertex, most urgent first.
	const reached, offeredBefore, unseen = 0, 1, 2

	t := newTraversal(table)
	offered := make([]bool, table.vertices())
	var stacks [unseen + 1][]corner
	offer := func(c corner) {
		if !t.pending(c) {
			return
		}
		rank := unseen
		if t.valueAt(c) >= 0 {
			rank = reached
		} else if offered[t.vertex[c]] {
			rank = offeredBefore
		}
		offered[t.vertex[c]] = true
		stacks[rank] = append(stacks[rank], c)
	}
	take := func() corner {
		for rank := range stacks {
			if len(stacks[rank]) > 0 {
				return pop(&stacks[rank])
			}
		}
		return none
	}
	t.components(func(start corner) {
		for c := start; c != none; c = take() {
			if t.pending(c) {
				t.faceDone[c.face()] = true
				t.reach(c)
				offer(t.left(c))
				offer(t.right(c))
			}
		}
	})
	return t
}
