package cloth

import (
	"errors"
	"math/bits"
)

// edge is one of a welded mesh, with the first two triangles that have it.
type edge struct {
	a, b      uint32
	triangles [2]uint32 // the second may be unused
	wings     [2]uint32 // their other corners
}

func (e *edge) isHinge() bool { return e.triangles[1] != unused }

// topology is how a welded mesh's triangles are joined.
type topology struct {
	edges   []edge
	edgesOf [][3]uint32 // by triangle
}

func (w *welded) connect() topology {
	t := topology{edgesOf: make([][3]uint32, len(w.triangles))}
	known := make(map[[2]uint32]uint32, 3*len(w.triangles)/2)
	for i, corners := range w.triangles {
		for k, a := range corners {
			b, wing := corners[(k+1)%3], corners[(k+2)%3]
			key := [2]uint32{min(a, b), max(a, b)}
			index, ok := known[key]
			if !ok {
				index, known[key] = uint32(len(t.edges)), uint32(len(t.edges))
				t.edges = append(t.edges, edge{a, b, [2]uint32{uint32(i), unused}, [2]uint32{wing, unused}})
			} else if e := &t.edges[index]; !e.isHinge() {
				e.triangles[1], e.wings[1] = uint32(i), wing
			}
			t.edgesOf[i][k] = index
		}
	}
	return t
}

// patch is a few adjacent triangles, and the edges of which they are the first triangle.
type patch struct {
	triangles, edges []uint32
	colour           int
}

// patchTriangles balances a GPU's need for many patches against the number of colours, each of which is a pass.
const patchTriangles = 16

// patches grows each patch breadth first from the first triangle that is left. It gives it the first colour that no
// patch with one of its points has.
func (t *topology) patches(points int) ([]patch, error) {
	var all []patch
	taken, coloursAt := make([]bool, len(t.edgesOf)), make([]uint64, points)
	for seed := range taken {
		if taken[seed] {
			continue
		}
		p := t.grow(uint32(seed), taken)
		var near uint64
		t.eachPoint(&p, func(point uint32) { near |= coloursAt[point] })
		if p.colour = bits.TrailingZeros64(^near); p.colour == 64 {
			return nil, errors.New("hundreds of its triangles meet at one vertex; cloth needs an even mesh")
		}
		t.eachPoint(&p, func(point uint32) { coloursAt[point] |= 1 << p.colour })
		all = append(all, p)
	}
	return all, nil
}

func (t *topology) grow(seed uint32, taken []bool) patch {
	p := patch{triangles: []uint32{seed}}
	taken[seed] = true
	for i := 0; i < len(p.triangles); i++ {
		for _, index := range t.edgesOf[p.triangles[i]] {
			e := &t.edges[index]
			if e.triangles[0] == p.triangles[i] {
				p.edges = append(p.edges, index)
			}
			for _, next := range e.triangles {
				if next != unused && !taken[next] && len(p.triangles) < patchTriangles {
					taken[next], p.triangles = true, append(p.triangles, next)
				}
			}
		}
	}
	return p
}

// eachPoint visits the points that a patch's constraints move, some of them several times.
func (t *topology) eachPoint(p *patch, visit func(point uint32)) {
	for _, triangle := range p.triangles {
		for _, index := range t.edgesOf[triangle] {
			visit(t.edges[index].a)
			visit(t.edges[index].b)
		}
	}
	for _, index := range p.edges {
		if e := &t.edges[index]; e.isHinge() {
			visit(e.wings[1])
		}
	}
}

// interleaved orders items so that those in a row share no point where that can be done. A processor then works on
// several at once.
func interleaved[T any](items []T, pointsOf func(*T) []uint32) []T {
	ordered := make([]T, 0, len(items))
	for len(items) > 0 {
		var rest []T
		busy := map[uint32]bool{}
		for i := range items {
			free := true
			for _, point := range pointsOf(&items[i]) {
				free = free && !busy[point]
			}
			if !free {
				rest = append(rest, items[i])
				continue
			}
			ordered = append(ordered, items[i])
			for _, point := range pointsOf(&items[i]) {
				busy[point] = true
			}
		}
		items = rest
	}
	return ordered
}
