package envmap

import "github.com/metatron-render/metatron/internal/base/vec"

// Neighbouring texels of a row share one density wherever that costs little. A map's table then fits a
// processor's cache, and a search of it no longer waits on memory at each step.

// A span may raise the second moment of the samples by this share of its own weight, plus this share of the map's.
const spanTolerance, mapTolerance = 0.01, 2e-6

// mergeSpans divides a row into spans, gives each texel the mean weight of its span in W, and returns the column at
// which each span ends. total is the weight of the whole map.
func mergeSpans(row []vec.Vec4, total float64) (ends []uint32) {
	for start := 0; start < len(row); {
		var sum, squares float64
		end := start
		for ; end < len(row); end++ {
			weight := float64(row[end].W)
			longer, longerSquares := sum+weight, squares+weight*weight
			if end > start && longerSquares*float64(end+1-start) > longer*((1+spanTolerance)*longer+mapTolerance*total) {
				break
			}
			sum, squares = longer, longerSquares
		}
		for x := start; x < end; x++ {
			row[x].W = float32(sum / float64(end-start))
		}
		start, ends = end, append(ends, uint32(end))
	}
	return ends
}
