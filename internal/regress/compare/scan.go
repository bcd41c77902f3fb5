package compare

import "math"

// grid holds the evidence of an image in square cells.
type grid struct {
	size          int // of a cell, in pixels
	columns, rows int
	cells         []evidence
}

// gather sums the items of a columns×rows array in twos, into cells of the given size.
func gather(size, columns, rows int, item func(i int) evidence) grid {
	g := grid{size: size, columns: (columns + 1) / 2, rows: (rows + 1) / 2}
	g.cells = make([]evidence, g.columns*g.rows)
	for y := range rows {
		for x := range columns {
			e := item(y*columns + x)
			g.cells[y/2*g.columns+x/2].add(&e)
		}
	}
	return g
}

func (g grid) coarser() grid {
	return gather(2*g.size, g.columns, g.rows, func(i int) evidence { return g.cells[i] })
}

// sum returns the evidence of a rectangle of cells, which may overhang. A summed-area table would be
// faster, but would lose a dark wall in the rounding of a sun's variance.
func (g grid) sum(x, y, columns, rows int) (e evidence) {
	for v := max(y, 0); v < min(y+rows, g.rows); v++ {
		for u := max(x, 0); u < min(x+columns, g.columns); u++ {
			e.add(&g.cells[v*g.columns+u])
		}
	}
	return e
}

// shapes are the windows that slide over each grid, in cells. One of them fits any compact object well.
var shapes = [...][2]int{{1, 1}, {2, 2}, {3, 3}, {4, 1}, {1, 4}, {5, 3}, {3, 5}}

// finding is the outcome of a test of one window.
type finding struct {
	view         view
	region       Region
	score, limit float64 // in standard deviations
}

// strength is over 1 if the window differs.
func (f finding) strength() float64 {
	if f.score == 0 {
		return 0
	}
	return f.score / f.limit
}

func stronger(a, b finding) finding {
	if b.strength() > a.strength() {
		return b
	}
	return a
}

// scan tests every pixel, and windows of every size, and returns the strongest finding. The risk of a
// false one is split evenly among the kinds of window, and within a kind among its places (Bonferroni),
// so the few large windows do not pay for the many small ones.
func (v view) scan(risk float64) finding {
	width, height, alike := v.test.Width, v.test.Height, v.alike()
	levels := max(1, math.Ceil(math.Log2(float64(max(width, height)))))
	risk /= 1 + levels*float64(len(shapes))

	best := finding{view: v, limit: deviations(risk / float64(width*height))}
	g := gather(2, width, height, func(i int) evidence {
		e := v.at(i)
		// One pixel cannot be judged by its own square.
		if score := e.score(false); score > best.score {
			best.score, best.region = score, Region{i % width, i / width, 1, 1}
		}
		return e
	})
	for range int(levels) {
		for _, shape := range shapes {
			columns, rows := min(shape[0], g.columns), min(shape[1], g.rows)
			across, down := g.columns-columns+1, g.rows-rows+1
			f := finding{view: v, limit: deviations(risk / float64(across*down))}
			for y := range down {
				for x := range across {
					e := g.sum(x, y, columns, rows)
					if score := e.score(alike); score > f.score {
						left, top := x*g.size, y*g.size
						f.score, f.region = score, Region{left, top, min(columns*g.size, width-left), min(rows*g.size, height-top)}
					}
				}
			}
			best = stronger(best, f)
		}
		g = g.coarser()
	}
	return best
}

// deviations returns the distance from its mean that a normal variable exceeds with probability p.
func deviations(p float64) float64 { return math.Sqrt2 * math.Erfcinv(max(p, 1e-15)) }

// total returns the evidence of the whole image.
func (v view) total() (sum evidence) {
	for i := range v.test.Width * v.test.Height {
		e := v.at(i)
		sum.add(&e)
	}
	return sum
}
