package denoise

import (
	"iter"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/parallel"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// pool holds smooth local sums of four numbers. They are kept for square cells of pixels, so a wide
// neighbourhood costs no more than a narrow one.
type pool struct {
	grid  // of the cells
	side  int
	cells []vec.Vec4
}

// newPool sums a function of the pixels over cells with the given side, and blurs the cells with a tent of the
// given radius. It keeps them in room, which must have an element for each cell.
func newPool(g grid, room []vec.Vec4, side, radius int, term func(i int) vec.Vec4) *pool {
	p := &pool{grid: grid{g.ctx, g.threads, ceilDiv(g.width, side), ceilDiv(g.height, side)}, side: side, cells: room}
	p.eachPixel(func(column, row, cell int) {
		var sum vec.Vec4
		for y := row * side; y < min((row+1)*side, g.height); y++ {
			for x := column * side; x < min((column+1)*side, g.width); x++ {
				sum = sum.Add(term(y*g.width + x))
			}
		}
		p.cells[cell] = sum
	})
	p.blur(p.height, p.width, p.width, 1, radius)
	p.blur(p.width, 1, p.height, p.width, radius)
	return p
}

// blur filters lines of cells, which start lineStep apart and have their cells step apart.
func (p *pool) blur(lines, lineStep, length, step, radius int) {
	const batch = 16 // adjacent lines share cache lines
	_ = parallel.Workers(p.ctx, p.threads, ceilDiv(lines, batch), func(_ int, batches iter.Seq[int]) error {
		padded := make([]vec.Vec4, length+2*radius)
		for b := range batches {
			for line := b * batch; line < min((b+1)*batch, lines); line++ {
				blurLine(p.cells[line*lineStep:], step, radius, padded)
			}
		}
		return nil
	})
}

// blurLine works in padded, which has room for the line and for radius zeros at each end.
func blurLine(cells []vec.Vec4, step, radius int, padded []vec.Vec4) {
	length := len(padded) - 2*radius
	for i := range length {
		padded[radius+i] = cells[i*step]
	}
	for i := range length {
		sum := padded[radius+i].Scale(float32(radius + 1))
		for k := range radius {
			sum = sum.Add(padded[i+k].Add(padded[i+2*radius-k]).Scale(float32(k + 1)))
		}
		cells[i*step] = sum
	}
}

// at interpolates the sums at a pixel. Only their ratios have a meaning.
func (p *pool) at(x, y int) vec.Vec4 {
	if p.side == 1 {
		return p.cells[y*p.width+x]
	}
	left, right, u := p.between(x, p.width)
	top, bottom, v := p.between(y, p.height)
	upper, lower := p.cells[top*p.width:], p.cells[bottom*p.width:]
	return upper[left].Scale(1 - u).Add(upper[right].Scale(u)).Scale(1 - v).Add(lower[left].Scale(1 - u).Add(lower[right].Scale(u)).Scale(v))
}

// between returns the cells whose centres lie on either side of a pixel, and its place between them.
func (p *pool) between(pixel, cells int) (before, after int, t float32) {
	place := f32.Clamp((float32(pixel)+0.5)/float32(p.side)-0.5, 0, float32(cells-1))
	before = int(place)
	return before, min(before+1, cells-1), place - float32(before)
}
