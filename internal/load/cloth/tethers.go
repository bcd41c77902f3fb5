package cloth

import (
	"container/heap"
	"math"
	"slices"

	kernel "github.com/metatron-render/metatron/internal/kernel/cloth"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// tethers finds each point's nearest pin by Dijkstra's algorithm. The pins are numbered from firstPin, in the order of
// their points. A path along edges is never shorter than the cloth allows, so a tether cannot hold it back.
func (p *piece) tethers(firstPin uint32) []kernel.Tether {
	tethers, distances := slices.Repeat([]kernel.Tether{{Pin: res.None}}, len(p.points)), slices.Repeat([]float64{math.Inf(1)}, len(p.points))
	var waiting frontier
	for point, pinned := range p.pinned {
		if pinned {
			tethers[point].Pin, distances[point] = firstPin+uint32(len(waiting)), 0
			waiting = append(waiting, reach{uint32(point), 0})
		}
	}
	if len(waiting) == 0 {
		return tethers
	}
	neighbours := p.neighbours()
	for len(waiting) > 0 {
		from := heap.Pop(&waiting).(reach)
		if from.distance > distances[from.point] {
			continue
		}
		// The slack is several times what the cloth's own weight would stretch it by.
		const leastSlack, weights = 0.002, 4
		tethers[from.point].Length = float32(from.distance * (1 + leastSlack + weights*p.Density*kernel.Gravity*from.distance/p.Stretch))
		for _, next := range neighbours[from.point] {
			if distance := from.distance + next.distance; distance < distances[next.point] {
				distances[next.point], tethers[next.point].Pin = distance, tethers[from.point].Pin
				heap.Push(&waiting, reach{next.point, distance})
			}
		}
	}
	return tethers
}

// neighbours lists the points that each is joined to by an edge, or across a hinge that is laid flat.
func (p *piece) neighbours() [][]reach {
	all := make([][]reach, len(p.points))
	join := func(a, b uint32, distance float64) {
		all[a], all[b] = append(all[a], reach{b, distance}), append(all[b], reach{a, distance})
	}
	for _, e := range p.edges {
		length := p.distance(e.a, e.b)
		join(e.a, e.b, length)
		if !e.isHinge() {
			continue
		}
		var along, height [2]float64
		for i, wing := range e.wings {
			along[i] = p.points[wing].Sub(p.points[e.a]).Dot(p.points[e.b].Sub(p.points[e.a])) / length
			height[i] = 2 * p.area(p.triangles[e.triangles[i]]) / length
		}
		join(e.wings[0], e.wings[1], math.Hypot(along[0]-along[1], height[0]+height[1]))
	}
	return all
}

type reach struct {
	point    uint32
	distance float64
}

// frontier is a [heap.Interface] with the nearest first.
type frontier []reach

func (f *frontier) Len() int           { return len(*f) }
func (f *frontier) Less(i, j int) bool { return (*f)[i].distance < (*f)[j].distance }
func (f *frontier) Swap(i, j int)      { (*f)[i], (*f)[j] = (*f)[j], (*f)[i] }
func (f *frontier) Push(x any)         { *f = append(*f, x.(reach)) }

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
