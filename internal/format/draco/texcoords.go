package draco

import (
	"math"
	"slices"
)

// readTexCoordPredictor returns a predictor that gives a face the shape in texture space that it
// has in space. That leaves two places for a corner, one on each side of the known edge; this
// function reads which is meant.
func readTexCoordPredictor(r *reader, values tuples, mesh neighbourhood) predictor {
	if values.components != 2 || mesh.position == nil {
		r.fail(malformed("predicted texture coordinates need two components and quantized positions"))
		return nil
	}
	sides := readSides(r, values.len())
	return func(i int, guess []int32) bool {
		c := mesh.reachedAt[i]
		next, prev := mesh.valueAt(c.next()), mesh.valueAt(c.prev())
		if next >= i {
			return false
		}
		uvNext := values.at(next)
		copy(guess, uvNext)
		if prev >= i || slices.Equal(uvNext, values.at(prev)) {
			return true
		}
		origin := mesh.position(c.next())
		edge, tip := mesh.position(c.prev()).sub(origin), mesh.position(c).sub(origin)
		edge2 := edge.dot(edge)
		if edge2 == 0 {
			return true
		}
		if len(sides) == 0 {
			r.fail(malformed("there are too few texture orientations"))
			return false
		}

		// The tip's coordinates along and across the edge, in edge lengths times edge2.
		along := tip.dot(edge)
		height := tip.sub(edge.scale(along).div(edge2))
		across := floorSqrt(uint64(height.dot(height) * edge2))
		if !pop(&sides) {
			across = -across
		}
		u, v := int64(uvNext[0]), int64(uvNext[1])
		du, dv := int64(values.at(prev)[0])-u, int64(values.at(prev)[1])-v
		guess[0] = int32((u*edge2 + along*du + across*dv) / edge2)
		guess[1] = int32((v*edge2 + along*dv - across*du) / edge2)
		return true
	}
}

// readSides reads a stack of up to most booleans, each coded as whether it repeats the last.
func readSides(r *reader, most int) []bool {
	n, repeats := int(r.uint(4)), readFlagDecoder(r)
	if n > most {
		r.fail(malformed("%d texture coordinates have %d orientations", most, n))
		return nil
	}
	sides := make([]bool, n)
	side := true
	for i := range sides {
		side = side == repeats.next()
		sides[i] = side
	}
	return sides
}

// floorSqrt returns the square root of n, rounded down.
func floorSqrt(n uint64) int64 {
	// Rounding n to a float64 can carry the root up to the next integer, but never down past one.
	root := min(uint64(math.Sqrt(float64(n))), math.MaxUint32)
	if root*root > n {
		root--
	}
	return int64(root)
}
