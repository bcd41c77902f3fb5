package draco

import "slices"

// surfaceBuilder grows a surface from edgebreaker labels, a face at a time. An open edge is named
// by the corner that faces it.
type surfaceBuilder struct {
	opposite []corner
	vertexOf []int32 // by corner; read it through at, since the vertex may have been merged
	vertices []growingVertex
	merged   []int32 // the vertices that were merged into others, in order

	gates      []corner // a stack, with one edge for each patch; the next face attaches to the top one
	splits     []topologySplit
	splitGates map[int]corner // by S face: the gate that a topology split has set aside for it
}

type growingVertex struct {
	leftmost corner // none once the vertex is merged
	valence  int32
	alias    int32 // the vertex itself, or one that it is merged into
}

func newSurfaceBuilder(faces int, splits []topologySplit) *surfaceBuilder {
	return &surfaceBuilder{
		opposite:   make([]corner, 0, 3*faces),
		vertexOf:   make([]int32, 0, 3*faces),
		splits:     splits,
		splitGates: map[int]corner{},
	}
}

// replay adds n labelled faces.
func (b *surfaceBuilder) replay(labels labelDecoder, n int) error {
	var valence int32
	for face := range n {
		l, c := labels.next(valence), corner(3*face)
		if l >= noLabel {
			return malformed("face %d has no label", face)
		}
		if !b.grow(l, c) {
			return malformed("face %d does not fit the faces before it", face)
		}
		b.gates = append(b.gates, c)
		valence = b.vertices[b.at(c+1)].valence

		for len(b.splits) > 0 && b.splits[len(b.splits)-1].source == face {
			if s := pop(&b.splits); s.rightEdge {
				b.splitGates[s.split] = c.next()
			} else {
				b.splitGates[s.split] = c.prev()
			}
		}
	}
	return nil
}

// grow adds the face whose first corner is c, and reports whether its label made sense.
func (b *surfaceBuilder) grow(l label, c corner) bool {
	if l == labelE {
		b.addFace(b.newVertex(c), b.newVertex(c+1), b.newVertex(c+2))
		b.addEdges(c, c+1, c+2)
		return true
	}
	if len(b.gates) == 0 {
		return false
	}
	gate := pop(&b.gates)
	from, to := b.at(gate.next()), b.at(gate.prev())
	switch l {
	case labelL:
		b.addFace(from, b.newVertex(c+1), to)
		b.vertices[to].leftmost = c + 2
		b.addEdges(c, c+2)
		return b.glue(c+1, gate)
	case labelR:
		b.addFace(to, from, b.newVertex(c+2))
		b.vertices[to].leftmost = c
		b.addEdges(c, c+1)
		return b.glue(c+2, gate)
	case labelC:
		other := b.edgeBeside(gate)
		b.addFace(from, b.at(other.next()), to)
		b.vertices[to].leftmost = c + 2
		b.addEdges(c)
		return b.glue(c+1, gate) && b.glue(c+2, other)
	default: // labelS
		other, ok := b.splitGates[c.face()]
		if !ok {
			if len(b.gates) == 0 {
				return false
			}
			other = pop(&b.gates)
		}
		tip := b.at(other.prev())
		b.addFace(tip, b.at(other.next()), to)
		b.vertices[to].leftmost = c + 2
		b.addEdges(c)
		return b.merge(from, tip) && b.glue(c+1, gate) && b.glue(c+2, other)
	}
}

// closeComponents adds the face at which the encoder entered each component, unless it came in
// from a boundary. That face fills a triangular hole and has no label.
func (b *surfaceBuilder) closeComponents(closed *flagDecoder) error {
	for _, first := range slices.Backward(b.gates) {
		if !closed.next() {
			continue
		}
		second := b.edgeBeside(first)
		third := b.edgeBeside(second)
		c := corner(len(b.opposite))
		if len(b.opposite) == cap(b.opposite) {
			return malformed("there are more faces than declared")
		}
		b.addFace(b.at(second.next()), b.at(third.next()), b.at(first.next()))
		if !b.glue(c, first) || !b.glue(c+1, second) || !b.glue(c+2, third) {
			return malformed("face %d does not close its component", c.face())
		}
	}
	return nil
}

// leftmostCorners returns a corner of each vertex, in the order in which points are numbered.
// Merged vertices leave gaps in that order. With backfill the last vertices move into the gaps,
// which the specification omits but Google's decoder does for a stream without cuts.
func (b *surfaceBuilder) leftmostCorners(backfill bool) []corner {
	corners := make([]corner, len(b.vertices))
	for i, v := range b.vertices {
		corners[i] = v.leftmost
	}
	if backfill {
		for _, gap := range b.merged {
			for corners[len(corners)-1] == none { // Every merge leaves a vertex, so this ends.
				pop(&corners)
			}
			if int(gap) < len(corners) {
				last := pop(&corners)
				corners[gap] = last
			}
		}
	}
	return slices.DeleteFunc(corners, func(c corner) bool { return c == none })
}

// at returns the vertex at c. Following aliases, and shortening their chains on the way, saves
// renaming a fan at each merge, which would take quadratic time on some inputs.
func (b *surfaceBuilder) at(c corner) int32 {
	v := b.vertexOf[c]
	for b.vertices[v].alias != v {
		skip := b.vertices[b.vertices[v].alias].alias
		b.vertices[v].alias, v = skip, skip
	}
	return v
}

// edgeBeside returns the other open edge at the vertex where the given one starts.
func (b *surfaceBuilder) edgeBeside(edge corner) corner {
	return b.vertices[b.at(edge.next())].leftmost.next()
}

func (b *surfaceBuilder) newVertex(c corner) int32 {
	v := int32(len(b.vertices))
	b.vertices = append(b.vertices, growingVertex{leftmost: c, alias: v})
	return v
}

func (b *surfaceBuilder) addFace(u, v, w int32) {
	b.vertexOf = append(b.vertexOf, u, v, w)
	b.opposite = append(b.opposite, none, none, none)
}

// addEdges counts new edges into the valences of their ends.
func (b *surfaceBuilder) addEdges(edges ...corner) {
	for _, c := range edges {
		b.vertices[b.at(c.next())].valence++
		b.vertices[b.at(c.prev())].valence++
	}
}

// glue makes a new face's edge one with an older edge, and reports whether that was still open.
func (b *surfaceBuilder) glue(edge, older corner) bool {
	if b.opposite[older] != none {
		return false
	}
	b.opposite[edge], b.opposite[older] = older, edge
	return true
}

// merge makes v a part of the vertex into, and reports whether they were two.
func (b *surfaceBuilder) merge(v, into int32) bool {
	if v == into {
		return false
	}
	b.vertices[into].leftmost = b.vertices[v].leftmost
	b.vertices[into].valence += b.vertices[v].valence
	b.vertices[v] = growingVertex{leftmost: none, alias: into}
	b.merged = append(b.merged, v)
	return true
}
