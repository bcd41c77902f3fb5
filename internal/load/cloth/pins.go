package cloth

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/metatron-render/metatron/internal/base/xform"
)

// Pins select the vertices that follow their node, and not the simulation.
type Pins struct {
	vertices []int            // numbered through the mesh's primitives
	sides    [][]xform.Vector // each is directions, in which the vertices are the farthest
}

var sideDirections = map[string]xform.Vector{
	"top": {0, 1, 0}, "bottom": {0, -1, 0}, "left": {-1, 0, 0}, "right": {1, 0, 0}, "front": {0, 0, 1}, "back": {0, 0, -1},
}

// ParsePins reads "none", or a list with commas of vertex numbers, sides such as "top" and corners such as "top+left".
func ParsePins(text string) (p Pins, err error) {
	if text == "" || text == "none" {
		return p, nil
	}
	for item := range strings.SplitSeq(text, ",") {
		if vertex, err := strconv.ParseUint(strings.TrimSpace(item), 10, 31); err == nil {
			p.vertices = append(p.vertices, int(vertex))
			continue
		}
		var directions []xform.Vector
		for word := range strings.SplitSeq(item, "+") {
			direction, ok := sideDirections[strings.TrimSpace(word)]
			if !ok {
				return p, fmt.Errorf("a pin is a vertex number, top, bottom, left, right, front, back or a corner such as top+left, not %q", item)
			}
			directions = append(directions, direction)
		}
		p.sides = append(p.sides, directions)
	}
	return p, nil
}

// find marks the pinned points of a welded mesh.
func (p Pins) find(w *welded) ([]bool, error) {
	pinned := make([]bool, len(w.points))
	for _, vertex := range p.vertices {
		if vertex < 0 || vertex >= len(w.pointOf) {
			return nil, fmt.Errorf("the pinned vertex %d is past the mesh's %d", vertex, len(w.pointOf))
		}
		if point := w.pointOf[vertex]; point != unused {
			pinned[point] = true
		}
	}
	tolerance := w.meanEdge() / 4
	for _, directions := range p.sides {
		points := make([]int, len(w.points))
		for i := range points {
			points[i] = i
		}
		for _, direction := range directions {
			farthest := math.Inf(-1)
			for _, i := range points {
				farthest = max(farthest, w.points[i].Dot(direction))
			}
			points = slices.DeleteFunc(points, func(i int) bool { return w.points[i].Dot(direction) < farthest-tolerance })
		}
		if len(points) == len(w.points) {
			return nil, errors.New("that side is all of the cloth, which lies flat against it; pin another, or a corner")
		}
		for _, i := range points {
			pinned[i] = true
		}
	}
	return pinned, nil
}
