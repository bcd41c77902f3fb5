package draco

import "math"

// Prediction schemes.
const (
	noPrediction                  = -2
	difference                    = 0
	parallelogram                 = 1
	multiParallelogram            = 2
	constrainedMultiParallelogram = 4
	portableTexCoords             = 5
	geometricNormal               = 6
)

// Transforms, which say how a correction applies to a prediction.
const (
	wrapTransform       = 1
	octahedralTransform = 3 // the canonicalized one
)

// neighbourhood is what a predictor can know about the mesh.
type neighbourhood struct {
	*traversal                     // nil for sequential connectivity
	position   func(corner) vector // nil if quantized positions are not known
}

// tuples is an attribute's values in stored order.
type tuples struct {
	data       []int32
	components int
}

func (t tuples) len() int         { return len(t.data) / t.components }
func (t tuples) at(i int) []int32 { return t.data[i*t.components:][:t.components] }

// A predictor guesses value i from the values before it. If it has no guess it returns false, and
// the previous value serves.
type predictor func(i int, guess []int32) bool

// A corrector replaces a correction with the value that it makes of a guess.
type corrector func(correction, guess []int32)

// readIntegers reads n values of a as integers. The result is valid only if r has not failed.
func readIntegers(r *reader, a *attribute, n int, mesh neighbourhood) []int32 {
	components, wantTransform := a.Components, wrapTransform
	if a.coding == normalCoding {
		components, wantTransform = 2, octahedralTransform
	}
	scheme := int8(r.uint8())
	if scheme == noPrediction {
		return readCorrections(r, n, components, true)
	}
	if transform := int(int8(r.uint8())); transform != wantTransform {
		r.fail(unsupported("prediction transform %d", transform))
	}
	values := tuples{readCorrections(r, n, components, a.coding != normalCoding), components}
	if mesh.traversal == nil {
		scheme = difference
	}

	var predict predictor
	var correct corrector
	if a.coding == normalCoding {
		o := readOctahedron(r)
		predict, correct = readNormalPredictor(r, scheme, o, mesh), o.correct
	} else {
		predict = readPredictor(r, scheme, values, mesh)
		correct = readWrap(r)
	}

	guess := make([]int32, components)
	for i := 0; i < values.len() && r.err == nil; i++ {
		if !predict(i, guess) && i > 0 {
			copy(guess, values.at(i-1))
		}
		correct(values.at(i), guess)
	}
	return values.data
}

// readCorrections reads n tuples. Signed numbers are stored in the order 0, -1, 1, -2, 2.
func readCorrections(r *reader, n, components int, signed bool) []int32 {
	var symbols []uint32
	if entropyCoded := r.uint8() != 0; entropyCoded {
		symbols = readSymbols(r, n, components)
	} else if size := int(r.uint8()); size < 1 || size > 4 {
		r.fail(malformed("integers are %d bytes wide", size))
	} else if r.has(n * components * size) {
		symbols = make([]uint32, n*components)
		for i := range symbols {
			symbols[i] = r.uint(size)
		}
	}
	corrections := make([]int32, len(symbols))
	for i, s := range symbols {
		if signed {
			s = s>>1 ^ -(s & 1)
		}
		corrections[i] = int32(s)
	}
	return corrections
}

// readPredictor reads a scheme's side data. The predictor is valid only if r has not failed.
func readPredictor(r *reader, scheme int8, values tuples, mesh neighbourhood) predictor {
	switch scheme {
	case difference:
		return noGuess
	case parallelogram:
		return parallelograms{mesh.traversal, values}.single
	case multiParallelogram:
		return parallelograms{mesh.traversal, values}.meanOfAll()
	case constrainedMultiParallelogram:
		return parallelograms{mesh.traversal, values}.meanOfChosen(r)
	case portableTexCoords:
		return readTexCoordPredictor(r, values, mesh)
	}
	r.fail(unsupported("prediction scheme %d", scheme))
	return nil
}

func noGuess(int, []int32) bool { return false }

// readWrap reads the range of an attribute's values. Corrections wrap around within it.
func readWrap(r *reader) corrector {
	low, high := r.int32(), r.int32()
	if span := int64(high) - int64(low); span < 0 || span >= math.MaxInt32 {
		r.fail(malformed("values range from %d to %d", low, high))
	}
	period := high - low + 1
	return func(correction, guess []int32) {
		for k, g := range guess {
			v := min(max(g, low), high) + correction[k]
			if v > high {
				v -= period
			} else if v < low {
				v += period
			}
			correction[k] = v
		}
	}
}
