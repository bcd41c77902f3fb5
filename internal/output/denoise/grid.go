package denoise

import (
	"context"
	"iter"

	"github.com/metatron-render/metatron/internal/base/parallel"
)

// grid runs parallel loops over an image. Once its context has ended they do nothing, and [Denoise] reports that.
type grid struct {
	ctx           context.Context
	threads       int
	width, height int
}

// rect is the pixels from (left, top) up to, but without, (right, bottom).
type rect struct{ left, top, right, bottom int }

func (r rect) area() int { return (r.right - r.left) * (r.bottom - r.top) }

// around returns the pixels of the image within a radius of (x, y).
func (g *grid) around(x, y, radius int) rect {
	return rect{max(x-radius, 0), max(y-radius, 0), min(x+radius+1, g.width), min(y+radius+1, g.height)}
}

// eachPixel calls do with the place and the index of every pixel.
func (g *grid) eachPixel(do func(x, y, i int)) {
	_ = parallel.For(g.ctx, g.threads, g.height, func(y int) error {
		for x := range g.width {
			do(x, y, y*g.width+x)
		}
		return nil
	})
}

// eachTile calls work on each thread with its share of the square tiles. Tiles that touch never run at the
// same time, and always in the same order. So a tile may add to pixels up to half its side beyond its edges,
// and the sums do not depend on the threads.
func (g *grid) eachTile(side int, work func(tiles iter.Seq[rect])) {
	tiles := make([]rect, 0, ceilDiv(g.width, 2*side)*ceilDiv(g.height, 2*side))
	for phase := range 4 {
		tiles = tiles[:0]
		for top := phase / 2 * side; top < g.height; top += 2 * side {
			for left := phase % 2 * side; left < g.width; left += 2 * side {
				tiles = append(tiles, rect{left, top, min(left+side, g.width), min(top+side, g.height)})
			}
		}
		_ = parallel.Workers(g.ctx, g.threads, len(tiles), func(_ int, indices iter.Seq[int]) error {
			work(func(yield func(rect) bool) {
				for i := range indices {
					if !yield(tiles[i]) {
						return
					}
				}
			})
			return nil
		})
	}
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
