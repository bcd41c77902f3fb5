package draco

// Edgebreaker (Rossignac, 1999) spirals over a surface and labels each face C, L, E, R or S by how
// it meets the faces already visited. Draco replays the labels backwards, as in Isenburg and
// Snoeyink, "Spirale Reversi", 2001.

// maxCuts bounds the memory that a face can claim. A stream has about one cut for each attribute.
const maxCuts = 64

// readEdgebreaker reads a surface and the seams of its attributes, and numbers its points.
func readEdgebreaker(r *reader, limit Limit) (*connectivity, error) {
	coding := r.uint8()
	vertices, faces, cuts := r.count(), r.count(), int(r.uint8())
	labelled, merges := r.count(), r.count()
	if err := limit.admit(vertices, faces, cuts); err != nil {
		return nil, err
	}
	// A face has no label only if it closes a component, which then has at least three others.
	if faces < labelled || faces > labelled+labelled/3 || merges > labelled || vertices > 3*faces {
		return nil, malformed("%d faces do not fit %d vertices, %d labels and %d splits", faces, vertices, labelled, merges)
	}
	if cuts > maxCuts {
		return nil, unsupported("%d sets of seams, which is more than %d", cuts, maxCuts)
	}
	splits := readTopologySplits(r, labelled)

	var labels labelDecoder
	switch coding {
	case standardCoding:
		labels = &standardLabels{bitReader{data: r.block()}}
	case valenceCoding: // Its labels come after the flags.
	default:
		return nil, unsupported("edgebreaker coding %d", coding)
	}
	closed := readFlagDecoder(r)
	seams := make([]*flagDecoder, cuts)
	for i := range seams {
		seams[i] = readFlagDecoder(r)
	}
	if coding == valenceCoding {
		labels = readValenceLabels(r, labelled)
	}
	if r.err != nil {
		return nil, r.err
	}

	b := newSurfaceBuilder(faces, splits)
	if err := b.replay(labels, labelled); err != nil {
		return nil, err
	}
	if err := b.closeComponents(closed); err != nil {
		return nil, err
	}
	if len(b.opposite) != 3*faces || len(b.vertices) > vertices+merges {
		return nil, malformed("the surface is not of the size declared")
	}

	conn := &connectivity{surface: newCornerTable(b.opposite)}
	for _, flags := range seams {
		conn.cuts = append(conn.cuts, cutAlongSeams(conn.surface, flags))
	}
	if err := conn.numberPoints(b.leftmostCorners(cuts == 0)); err != nil {
		return nil, err
	}
	return conn, limit.check(conn.points, faces)
}

// topologySplit records a handle or a hole: an S face that adjoins an edge of the source face,
// instead of an edge from the stack. Faces are numbered in the order of decoding.
type topologySplit struct {
	source, split int
	rightEdge     bool
}

// readTopologySplits returns the splits as a stack, with the earliest source on top.
func readTopologySplits(r *reader, labelled int) []topologySplit {
	n := r.count()
	if !r.has(2 * n) {
		return nil
	}
	splits := make([]topologySplit, n)
	source := labelled - 1
	for i := range splits {
		source -= r.count()
		splits[i] = topologySplit{source: source, split: source + r.count()}
		if source < 0 || splits[i].split >= labelled {
			r.fail(malformed("a topology split is outside the surface"))
		}
	}
	edges := bitReader{data: r.bytes((n + 7) / 8)}
	for i := range splits {
		splits[i].rightEdge = edges.read(1) == 1
	}
	return splits
}
