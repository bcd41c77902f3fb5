package learn

import (
	"math"

	"github.com/metatron-render/metatron/internal/kernel/guide"
)

// lightMoments sums the squared values of light samples, by the bins of their random numbers. The density that
// gives the least variance is in proportion to the root of such a sum.
type lightMoments struct {
	choice [guide.WarpSide]float64
	point  [guide.WarpSide][guide.WarpSide]float64
}

const (
	// A warp spreads this share of the samples evenly, which bounds the harm of one that is wrong.
	evenShare = 0.2
	// groupWeight is what a group's moments count beside those of one of its cells.
	groupWeight = 0.3
	// leastWarpGain is how much a warp must lower the second moment of a group's light samples.
	leastWarpGain = 1.15
)

func (m *lightMoments) add(r *record) {
	value := float64((r.After - r.Before) * r.weight)
	m.choice[guide.Bin(r.ULight.Z)] += value * value
	m.point[guide.Bin(r.ULight.Y)][guide.Bin(r.ULight.X)] += value * value
}

// plus returns m + weight·other.
func (m lightMoments) plus(other *lightMoments, weight float64) lightMoments {
	for i := range m.choice {
		m.choice[i] += weight * other.choice[i]
		for k := range m.point[i] {
			m.point[i][k] += weight * other.point[i][k]
		}
	}
	return m
}

// fit fills in the densities of a warp.
func (m *lightMoments) fit(w *guide.LightWarp) {
	var choice, rows [guide.WarpSide]float64
	var point [guide.WarpSide][guide.WarpSide]float64
	var choiceSum, pointSum float64
	for i := range choice {
		choice[i] = math.Sqrt(m.choice[i])
		choiceSum += choice[i]
		for k := range point[i] {
			point[i][k] = math.Sqrt(m.point[i][k])
			rows[i] += point[i][k]
		}
		pointSum += rows[i]
	}
	const even = evenShare / (1 - evenShare) / guide.WarpSide
	w.Choice, w.Rows = steps(&choice, even*choiceSum), steps(&rows, even*pointSum)
	for i := range point {
		w.Columns[i] = steps(&point[i], even*pointSum/guide.WarpSide)
	}
}

// steps returns the density in proportion to the weights plus a floor.
func steps(weights *[guide.WarpSide]float64, floor float64) (s guide.Steps) {
	var sums [guide.WarpSide + 1]float64
	for i, weight := range weights {
		sums[i+1] = sums[i] + weight + max(floor, 1e-100)
	}
	for i, sum := range sums {
		s.CDF[i] = float32(sum / sums[guide.WarpSide])
	}
	return s
}

// under returns the second moment that the samples have had, and those that they would have had with either part
// of a warp.
func (m *lightMoments) under(w *guide.LightWarp) (plain, choice, point float64) {
	for i := range uint32(guide.WarpSide) {
		plain, choice = plain+m.choice[i], choice+m.choice[i]/float64(w.Choice.PDF(i))
		for k := range uint32(guide.WarpSide) {
			point += m.point[i][k] / float64(w.Rows.PDF(i)*w.Columns[i].PDF(k))
		}
	}
	return plain, choice, point
}

// fitLights fills in the warps of a group's cells. Each half's warp is tested on the other half's records.
func (g *group) fitLights(cells []guide.Cell) {
	own := make([][2]lightMoments, len(cells))
	var all [2]lightMoments
	for i, records := range g.cells {
		for k := range records {
			own[i][records[k].half].add(&records[k])
			all[records[k].half].add(&records[k])
		}
	}
	var plain, choice, point float64
	for i := range cells {
		var blended [2]lightMoments
		for h := range blended {
			blended[h] = own[i][h].plus(&all[h], groupWeight)
			blended[h].fit(&cells[i].Light)
			a, b, c := own[i][1-h].under(&cells[i].Light)
			plain, choice, point = plain+a, choice+b, point+c
		}
		both := blended[0].plus(&blended[1], 1)
		both.fit(&cells[i].Light)
	}
	for i := range cells {
		if choice*leastWarpGain < plain {
			cells[i].Light.WarpsChoice = 1
		}
		if point*leastWarpGain < plain {
			cells[i].Light.WarpsPoint = 1
		}
	}
}
