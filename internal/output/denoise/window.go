package denoise

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// The columns of a window's data: the features, and then the three channels that they predict.
const (
	featureCount = 8 // the place, the albedo and the normal
	columnCount  = featureCount + 3
)

// window is a weighted linear regression of the pixels around one.
type window struct {
	radius  int
	members []member
	columns [columnCount][]float32
	totals  [columnCount]float32
	noise   float32 // the weighted sum of the members' variances
	level   float32 // the centre's squared brightness

	// These are set by fit.
	mean       vec.Vec3
	leverage   float32 // of a member, for each unit of its weight
	confidence float32
}

type member struct {
	index        int32
	weight, root float32
}

func newWindow(radius int) *window {
	size := (2*radius + 1) * (2*radius + 1)
	w := &window{radius: radius, members: make([]member, 0, size)}
	for c := range w.columns {
		w.columns[c] = make([]float32, size)
	}
	return w
}

func (w *window) add(index int, weight, dx, dy float32, albedo, normal, value vec.Vec3) {
	k, c := len(w.members), &w.columns
	w.members = append(w.members, member{int32(index), weight, f32.Sqrt(weight)})
	c[0][k], c[1][k] = dx, dy
	c[2][k], c[3][k], c[4][k] = albedo.X, albedo.Y, albedo.Z
	c[5][k], c[6][k], c[7][k] = normal.X, normal.Y, normal.Z
	c[8][k], c[9][k], c[10][k] = value.X, value.Y, value.Z
}

// fit solves the ridge regression, and replaces the channels' columns by what it predicts.
func (w *window) fit() {
	n := len(w.members)
	var total float32
	for _, m := range w.members {
		total += m.weight
	}
	variance := w.noise / total
	relative := variance/w.level + ridgeFloor

	var active [columnCount][]float32
	var ridge [featureCount]float32
	var means [columnCount]float32
	count := 0
	for c, column := range w.columns {
		column = column[:n]
		var sum, squares float32
		for k, m := range w.members {
			sum += m.weight * column[k]
		}
		means[c] = sum / total
		for k, m := range w.members {
			column[k] = (column[k] - means[c]) * m.root
			squares += column[k] * column[k]
		}
		if c < featureCount {
			ridge[count] = relative*ridges[c] + 1e-4*squares
			if squares < negligible*ridge[count] {
				continue
			}
			active[count] = column
			count++
		} else {
			w.totals[c] = squares
		}
	}
	w.mean = vec.V3(means[8], means[9], means[10])
	red, green, blue := w.columns[8][:n], w.columns[9][:n], w.columns[10][:n]

	var gram matrix
	var slopes [featureCount]vec.Vec3
	for a := range count {
		slopes[a] = dot3(active[a], red, green, blue)
		for b := 0; b <= a; b += 3 {
			d := dot3(active[a], active[b], active[min(b+1, a)], active[min(b+2, a)])
			gram[a][b], gram[a][b+1], gram[a][b+2] = d.X, d.Y, d.Z
		}
		gram[a][a] += ridge[a]
	}
	moments := slopes
	gram.factor(count)
	gram.solve(count, &slopes)
	freedom := float32(1)
	residual := w.totals[8] + w.totals[9] + w.totals[10]
	for a := range count {
		freedom += 1 - ridge[a]*gram[a][a]*gram[a][a]
		residual -= slopes[a].Dot(moments[a])
	}
	w.leverage = leverageK * freedom / total
	w.confidence = pow(total/freedom/float32(w.radius*w.radius), sizePower) * pow((w.noise+1e-12)/(max(residual/3, 0)+w.noise+1e-12), fitPower)

	clear(red)
	clear(green)
	clear(blue)
	for a := range count {
		slope := slopes[a]
		for k, x := range active[a][:n] {
			red[k] += slope.X * x
			green[k] += slope.Y * x
			blue[k] += slope.Z * x
		}
	}
}

func (w *window) prediction(k int) vec.Vec3 {
	return w.mean.Add(vec.V3(w.columns[8][k], w.columns[9][k], w.columns[10][k]).Scale(1 / w.members[k].root))
}

// dot3 returns the dot products of x with three other columns.
func dot3(x, a, b, c []float32) (d vec.Vec3) {
	a, b, c = a[:len(x)], b[:len(x)], c[:len(x)]
	for k, v := range x {
		d.X, d.Y, d.Z = d.X+v*a[k], d.Y+v*b[k], d.Z+v*c[k]
	}
	return d
}
