package learn

import (
	"context"
	"math"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/parallel"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/guide"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// fewestRecords is the least that anything can be learned from.
const fewestRecords = 1024

// fit returns the tree and the cells for some records.
func fit(ctx context.Context, records []record, threads int) (guide.Field, error) {
	if len(records) < fewestRecords {
		return guide.Field{}, nil
	}
	t := newTree(records)
	cells, pool := memory.PreferHugePages(make([]guide.Cell, t.cells)), res.NewPool()
	field := guide.Field{Nodes: res.NewBuf(pool, t.nodes), Cells: res.NewBuf(pool, cells), Depth: uint32(t.depth)}
	means := t.meanFound()
	err := parallel.For(ctx, threads, len(t.groups), func(i int) error {
		g := &t.groups[i]
		for k := range g.records {
			if r := &g.records[k]; r.next != nil {
				r.expected = max(r.next.After-r.After, 0) + r.next.Arriving*means[field.IndexAt(r.next.P, r.next.N)]
			}
		}
		g.fit(cells[g.firstCell:][:len(g.cells)])
		g.fitLights(cells[g.firstCell:][:len(g.cells)])
		return nil
	})
	return field, err
}

// meanFound returns the light that each cell scatters, apart from its light samples, for a throughput of 1.
func (t *tree) meanFound() (means []float32) {
	for _, g := range t.groups {
		for _, own := range g.cells {
			var found, arriving float64
			for i := range own {
				found, arriving = found+float64(own[i].found), arriving+float64(own[i].Arriving)
			}
			means = append(means, float32(found/max(arriving, 1e-30)))
		}
	}
	return means
}

// probabilities are the values of [guide.Cell.Probability] that are tried.
var probabilities = [...]float32{0, 0.25, 0.5, 0.7}

// leastGain is how much guiding must lower the second moment of a group's paths. It has to make up for its
// time, and for the strata that a mixture of two distributions loses.
const leastGain = 1.08

// fit fills in the cells of a group. Each half's directions are tested on the other half's records.
func (g *group) fit(cells []guide.Cell) {
	sources := sourcesOf(g.records)
	var moments [len(probabilities)]float64
	for i, own := range g.cells {
		cell := &cells[i]
		cell.Directions.Frame.Around(meanNormal(own))
		var halves [2]bins
		for k := range sources {
			halves[sources[k].half].add(&sources[k], own, k, &cell.Directions)
		}
		for h := range halves {
			halves[h].blur()
			halves[h].accumulate(&cell.Directions)
			addMoments(&moments, own, uint32(1-h), &cell.Directions)
		}
		for k, v := range halves[1] {
			halves[0][k] += v
		}
		halves[0].accumulate(&cell.Directions)
	}

	best := 0
	for i, moment := range moments {
		if moment < moments[best] && moment*leastGain < moments[0] {
			best = i
		}
	}
	scattered, direct := rootMeanSquares(g.records)
	for i, own := range g.cells {
		ownScattered, ownDirect := rootMeanSquares(own)
		// A few records may have missed what is rare, so a cell is never far below its group.
		cells[i].Probability = probabilities[best]
		cells[i].Scattered, cells[i].Direct = max(ownScattered, scattered/2), max(ownDirect, direct/2)
	}
}

func meanNormal(records []record) vec.Vec3 {
	var sum vec.Vec3
	for i := 0; i < len(records); i += 8 {
		sum = sum.Add(records[i].N)
	}
	if sum.Length() < 1e-3 {
		return vec.V3(0, 0, 1)
	}
	return sum.Normalize()
}

// addMoments adds the second moment that one half's records would have had, for each probability of guiding.
func addMoments(moments *[len(probabilities)]float64, records []record, half uint32, h *guide.Histogram) {
	for i := range records {
		if r := &records[i]; r.half == half && r.PDF > 0 && r.expected > 0 {
			ratio, squared := h.PDF(r.Wi)/r.PDF, float64(r.value())*float64(r.value())
			for k, probability := range probabilities {
				moments[k] += squared / float64(f32.Lerp(1, ratio, probability*r.Share))
			}
		}
	}
}

// rootMeanSquares returns [guide.Cell.Scattered] and [guide.Cell.Direct] for some records.
func rootMeanSquares(records []record) (scattered, direct float32) {
	var found, leaving, lit, arriving float64
	square := func(x float32) float64 { return float64(x) * float64(x) }
	for i := range records {
		r := &records[i]
		lit, arriving = lit+square(r.After-r.Before), arriving+square(r.Arriving)
		if r.PDF > 0 {
			found, leaving = found+square(r.found), leaving+square(r.Leaving)
		}
	}
	root := func(a, b float64) float32 { return float32(min(math.Sqrt(a/max(b, 1e-30)), f32.Far)) }
	return root(found, leaving), root(lit, arriving)
}
