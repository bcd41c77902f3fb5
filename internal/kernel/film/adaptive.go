package film

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Adaptive sampling stops a pixel once its estimate is good enough. A pixel's own samples cannot tell: if
// one path in a hundred finds the light, the first few dozen are often all black, with no variance at all.
// So the pixels around it and its whole tile, which have many more samples between them, decide too.
//
// Decisions are taken at fixed sample counts, when every pixel of the tile has reached that count or has
// stopped. They depend on nothing outside the tile, so threads, shards and interruptions cannot change them.

// Adaptive is the settings of adaptive sampling.
type Adaptive struct {
	// Threshold is the standard error at which a pixel may stop, relative to its brightness. 0 turns it off.
	Threshold float32
	// Floor is the brightness that darker pixels count as, so that they stop too.
	Floor float32
}

// DefaultFloor is the [Adaptive.Floor] that suits an exposure of 0.
const DefaultFloor = 0.05

// reviewStep is the number of samples before the first review, and the least between two.
const reviewStep = 16

// NextReview returns the first sample count after n at which tiles are reviewed. From 128 samples on,
// there are four reviews each time that the count doubles.
func NextReview(n uint32) uint32 {
	step := uint32(reviewStep)
	for 8*step <= n {
		step *= 2
	}
	return (n/step + 1) * step
}

// IsReview reports whether tiles are reviewed at n samples.
func IsReview(n uint32) bool { return n > 0 && NextReview(n-1) == n }

// tileWeight is how much the mean squared error of a whole tile counts against each of its pixels. It is
// below 1, so that one noisy corner does not keep all of the tile going.
const tileWeight = 0.25

// Review stops the pixels of a tile that have converged. Every pixel of it must have n samples or more, or
// have stopped. (left, top) is its corner in an image of the given size.
func (a Adaptive) Review(pixels res.Buf[Pixel], left, top, width, height, n uint32) {
	columns, rows := min(width-left, TileSide), min(height-top, TileSide)
	var errors [TileSide * TileSide]float32
	var ofTile float32
	for i := range columns * rows {
		pixel := pixels.At((top+i/columns)*width + left + i%columns)
		if pixel.Samples > n { // the render was interrupted after this review
			return
		}
		errors[i] = pixel.squaredError(a.Floor)
		ofTile += errors[i] / float32(columns*rows)
	}

	for i := range columns * rows {
		x, y := i%columns, i/columns
		var sum, count float32
		for row := max(y, 1) - 1; row < min(y+2, rows); row++ {
			for column := max(x, 1) - 1; column < min(x+2, columns); column++ {
				sum, count = sum+errors[row*columns+column], count+1
			}
		}
		if max(errors[i], sum/count, tileWeight*ofTile) <= a.Threshold*a.Threshold {
			pixels.At((top+y)*width + left + x).Stopped = 1
		}
	}
}

// squaredError returns the variance of the pixel's colour relative to its brightness, or of its alpha if
// that is greater.
func (p *Pixel) squaredError(floor float32) float32 {
	variance := p.Variance()
	relative := variance.XYZ().Greatest() / f32.Sqr(max(p.Mean.XYZ().Greatest(), floor))
	return max(min(relative, f32.Far), variance.W)
}
