package draco

// label says how a face attaches to the surface decoded so far.
type label uint32

const (
	labelC label = iota // closes the fan of a vertex
	labelS              // joins two boundaries
	labelL              // adds a vertex, leaving its left edge open
	labelR              // adds a vertex, leaving its right edge open
	labelE              // starts a new patch
	noLabel
)

// The ways in which labels are coded.
const (
	standardCoding = 0
	valenceCoding  = 2
)

// labelDecoder is a source of labels.
type labelDecoder interface {
	// next returns the next label, or noLabel or above if there is none. The valence is the number
	// of edges at the vertex that the surface is growing around, and zero before the first face.
	next(valence int32) label
}

// standardLabels codes C, the label of half of all faces, in one bit and the others in three.
type standardLabels struct{ bits bitReader }

func (s *standardLabels) next(int32) label {
	l := labelC
	if s.bits.read(1) == 1 {
		l = labelS + label(s.bits.read(2))
	}
	if s.bits.used() > len(s.bits.data) {
		return noLabel
	}
	return l
}

const minValence, maxValence = 2, 7

// valenceLabels holds one stack of labels for each valence, each entropy coded by itself, after
// Szymczak, "Optimized Edgebreaker encoding for large and regular triangle meshes", 2002.
type valenceLabels [maxValence - minValence + 1][]uint32

func readValenceLabels(r *reader, labelled int) *valenceLabels {
	var stacks valenceLabels
	for i := range stacks {
		n := r.count()
		if labelled -= n; labelled < 0 {
			r.fail(malformed("there are more labels than faces"))
			break
		}
		stacks[i] = readSymbols(r, n, 1)
	}
	return &stacks
}

func (v *valenceLabels) next(valence int32) label {
	if valence == 0 {
		return labelE
	}
	stack := &v[min(max(valence, minValence), maxValence)-minValence]
	if len(*stack) == 0 {
		return noLabel
	}
	return label(pop(stack))
}
