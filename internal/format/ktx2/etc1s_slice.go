package ktx2

import "fmt"

// indexPair is a block of a slice: its places in the two codebooks.
type indexPair struct{ endpoint, selector int }

// sliceModels is the entropy coding of slices (KTX specification, "ETC1S Slice Decoding").
type sliceModels struct {
	prediction, endpointStep, selector, selectorRun huffman
	historySize                                     int
}

func (m *sliceModels) read(r *bitReader) {
	*m = sliceModels{r.huffman(), r.huffman(), r.huffman(), r.huffman(), r.read(13)}
}

// Where a block's endpoint comes from.
const (
	fromLeft = iota
	fromAbove
	fromAboveLeft
	fromStream
)

// walk decodes a slice and hands it to visit a row at a time, with every index in range.
func (c *codebooks) walk(stream []byte, across, down int, visit func(by int, row []indexPair)) error {
	s := sliceReader{
		bitReader: bitReader{data: stream},
		codebooks: c,
		history:   make([]int, c.models.historySize),
		rover:     c.models.historySize / 2,
	}
	row, above := make([]indexPair, across), make([]indexPair, across)
	predictions := make([]int, (across+1)/2)
	endpoint := 0
	for by := range down {
		for bx := range row {
			if (bx|by)&1 == 0 {
				predictions[bx/2] = s.nextPredictions()
			}
			switch from := predictions[bx/2] >> (by&1<<2 | bx&1<<1) & 3; {
			case from == fromStream:
				endpoint = s.nextEndpoint(endpoint)
			case from == fromLeft && bx > 0:
			case from == fromAbove && by > 0:
				endpoint = above[bx].endpoint
			case from == fromAboveLeft && bx > 0 && by > 0:
				endpoint = above[bx-1].endpoint
			default:
				s.fail("a block copies one outside the image")
			}
			row[bx] = indexPair{endpoint, s.nextSelector()}
		}
		if err := s.err(); err != nil {
			return fmt.Errorf("block row %d: %w", by, err)
		}
		visit(by, row)
		row, above = above, row
	}
	return nil
}

type sliceReader struct {
	bitReader
	*codebooks

	predictions, predictionRun int
	selectorRun                int
	history                    []int // recent selectors, with the most used towards the front
	rover                      int   // where in the back half of history the next new one goes
}

// shortestRun is added to every run length in a slice.
const shortestRun = 3

// nextPredictions returns where the endpoints of 2x2 blocks come from, two bits for each.
func (s *sliceReader) nextPredictions() int {
	const repeat = 256
	if s.predictionRun == 0 {
		symbol := s.symbol(s.models.prediction)
		if symbol != repeat {
			s.predictions = symbol
			return symbol
		}
		s.predictionRun = shortestRun + s.varint(4)
	}
	s.predictionRun--
	return s.predictions
}

func (s *sliceReader) nextEndpoint(previous int) int {
	index := previous + s.symbol(s.models.endpointStep)
	if index >= len(s.endpoints) {
		index -= len(s.endpoints)
	}
	if index >= len(s.endpoints) {
		s.fail("an endpoint past the codebook")
	}
	return index
}

// nextSelector reads from an alphabet of the codebook, then the history, then one symbol that
// starts a run of the history's front.
func (s *sliceReader) nextSelector() int {
	const longRun = 63
	if s.selectorRun == 0 {
		symbol := s.symbol(s.models.selector)
		switch place := symbol - len(s.selectors); {
		case place < 0:
			s.remember(symbol)
			return symbol
		case place < len(s.history):
			s.history[place], s.history[place/2] = s.history[place/2], s.history[place]
			return s.history[place/2]
		case place > len(s.history) || len(s.history) == 0:
			s.fail("a selector past the codebook and the history")
			return 0
		}
		run := s.symbol(s.models.selectorRun)
		if run == longRun {
			run = s.varint(7)
		}
		s.selectorRun = shortestRun + run
	}
	s.selectorRun--
	return s.history[0]
}

func (s *sliceReader) remember(selector int) {
	if len(s.history) == 0 {
		return
	}
	s.history[s.rover] = selector
	if s.rover++; s.rover == len(s.history) {
		s.rover = len(s.history) / 2
	}
}
