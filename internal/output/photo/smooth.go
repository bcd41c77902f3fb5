package photo

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

const (
	// A shadow that is fainter than smoothBelow is replaced by its local average, and one that is darker than
	// keepAbove is left as it is.
	smoothBelow, keepAbove = 0.12, 0.24
	// haze is taken off the average, so that the far ground is exactly the backdrop's colour.
	haze = 0.004
	// contactWidth is the distance from the subject within which a thin shadow is kept, in pixels.
	contactWidth = 3
)

// Matte is what a transparent image shows of its backdrop.
type Matte struct {
	RGBA          []float32 // premultiplied
	Transmittance [3][]float32
}

func (m *Matte) shadow(i int) vec.Vec3 {
	return vec.V3(1-m.Transmittance[0][i], 1-m.Transmittance[1][i], 1-m.Transmittance[2][i])
}

// cellSide returns the side of the squares over which a shadow is averaged, in pixels.
func cellSide(width, height int) int { return min(max(max(width, height)/128, 3), 16) }

// SmoothShadow replaces the faint parts of the ground's soft shadow in a denoised image by wide averages of the noisy one.
// There, most pixels have no shadowed sample at all, which a denoiser takes for the absence of noise. normal is that AOV.
func SmoothShadow(width, height int, noisy, denoised Matte, normal [3][]float32) {
	isGround := func(i int) bool {
		return [3]float32(noisy.RGBA[4*i:]) == [3]float32{} && normal[0][i] == 0 && normal[1][i] == 0 && normal[2][i] == 0
	}
	nearSubject := func(i int) bool {
		for y := max(i/width-contactWidth, 0); y <= min(i/width+contactWidth, height-1); y++ {
			for x := max(i%width-contactWidth, 0); x <= min(i%width+contactWidth, width-1); x++ {
				if !isGround(y*width + x) {
					return true
				}
			}
		}
		return false
	}
	side := cellSide(width, height)
	sums := newCells((width+side-1)/side, (height+side-1)/side) // of the shadow, and in W of the pixels
	for i := range width * height {
		if isGround(i) {
			cell := sums.at(i%width/side, i/width/side)
			*cell = cell.Add(noisy.shadow(i).Extend(1))
		}
	}
	// Only faint cells count, so that a dark shadow does not spread.
	shares := newCells(sums.columns, sums.rows) // of the faint pixels, and in W of all
	for i, sum := range sums.values {
		faint := 1 - smoothstep((strength(sum.XYZ())/max(sum.W, 1)-smoothBelow)/(keepAbove-smoothBelow))
		sums.values[i], shares.values[i] = sum.Scale(faint), vec.V4(faint*sum.W, 0, 0, sum.W)
	}
	sums = sums.blurred().blurred().blurred()

	for i := range width * height {
		if !isGround(i) {
			continue
		}
		x, y := (float32(i%width)+0.5)/float32(side), (float32(i/width)+0.5)/float32(side)
		sum, share := sums.bilinear(x, y), shares.bilinear(x, y)
		if share.X == 0 || sum.W == 0 {
			continue
		}
		average := sum.XYZ().Scale(1 / sum.W)
		average = average.Scale(max(1-haze/max(strength(average), haze), 0) * edgeRamp(i%width, width, 2*side) * edgeRamp(i/width, height, 2*side))
		weight := share.X / share.W
		// A contact shadow can be a line, too thin to darken its cell.
		if excess := strength(denoised.shadow(i).Sub(average)); excess > smoothBelow/2 && nearSubject(i) {
			weight *= 1 - smoothstep(excess/smoothBelow-0.5)
		}
		shadow := denoised.shadow(i).Lerp(average, weight)
		t := &denoised.Transmittance
		t[0][i], t[1][i], t[2][i], denoised.RGBA[4*i+3] = 1-shadow.X, 1-shadow.Y, 1-shadow.Z, f32.Saturate(shadow.Luminance())
	}
}

// cells is a coarse grid over an image.
type cells struct {
	columns, rows int
	values        []vec.Vec4
}

func newCells(columns, rows int) cells { return cells{columns, rows, make([]vec.Vec4, columns*rows)} }

// at repeats the cells at the edges.
func (c cells) at(x, y int) *vec.Vec4 {
	return &c.values[min(max(y, 0), c.rows-1)*c.columns+min(max(x, 0), c.columns-1)]
}

// blurred applies the 3×3 binomial filter.
func (c cells) blurred() cells {
	out, weights := newCells(c.columns, c.rows), [3]float32{0.25, 0.5, 0.25}
	for i := range out.values {
		for n := range 9 {
			out.values[i] = out.values[i].Add(c.at(i%c.columns+n%3-1, i/c.columns+n/3-1).Scale(weights[n%3] * weights[n/3]))
		}
	}
	return out
}

// bilinear interpolates between the cells' centres. x and y are in cells, from the top left corner.
func (c cells) bilinear(x, y float32) vec.Vec4 {
	left, top := int(math.Floor(float64(x-0.5))), int(math.Floor(float64(y-0.5)))
	across, down := x-0.5-float32(left), y-0.5-float32(top)
	return c.at(left, top).Lerp(*c.at(left+1, top), across).Lerp(c.at(left, top+1).Lerp(*c.at(left+1, top+1), across), down)
}
