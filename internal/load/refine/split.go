package refine

import (
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// maxAdded bounds the triangles that one primitive gains. One that would need more is left whole.
const maxAdded = 1 << 18

// splitter halves the edges that are longer than a limit and than their distance from the world's origin.
// Farther out, float32 could not place a smaller triangle any better. The test looks at the edge alone, so
// the triangles on both sides of it agree, and no crack opens.
type splitter struct {
	toWorld xform.Transform
	longest float64
}

// length returns that of an edge in the world, or 0 if it is short enough.
func (s *splitter) length(a, b xform.Vector) float64 {
	a, b = s.toWorld.Point(a), s.toWorld.Point(b)
	if length := a.Sub(b).Length(); length > max(s.longest, a.Add(b).Length()/2) {
		return length
	}
	return 0
}

// needed reports whether any edge of a primitive is too long.
func (s *splitter) needed(p Primitive) bool {
	if p.Emits || p.Layer == Ignored {
		return false
	}
	for t := range p.Triangles.Count {
		i, j, k := p.Triangles.At(t)
		a, b, c := xform.Widen(*p.Positions.At(i)), xform.Widen(*p.Positions.At(j)), xform.Widen(*p.Positions.At(k))
		if s.length(a, b)+s.length(b, c)+s.length(c, a) > 0 {
			return true
		}
	}
	return false
}

// apply subdivides a primitive if it needs that. It sets all but the positions, which it returns.
func (s *splitter) apply(p *Primitive, pool *res.Pool) []xform.Vector {
	positions := exactPositions(p)
	if !s.needed(*p) {
		return positions
	}
	var parents [][2]uint32 // of each new vertex
	midpoints := map[[2]uint32]uint32{}
	triangles := slices.Clone(p.Triangles.Slice())
	for t := 0; t < len(triangles); {
		if len(triangles) > int(p.Triangles.Count)+maxAdded {
			return positions[:p.Positions.Len()]
		}
		first, longest := 0, 0.0
		for corner := range 3 {
			if length := s.length(positions[triangles[t][corner]], positions[triangles[t][(corner+1)%3]]); length > longest {
				first, longest = corner, length
			}
		}
		if longest == 0 {
			t++
			continue
		}
		a, b, c := triangles[t][first], triangles[t][(first+1)%3], triangles[t][(first+2)%3]
		edge := [2]uint32{min(a, b), max(a, b)}
		middle, known := midpoints[edge]
		if !known {
			middle = uint32(len(positions))
			midpoints[edge], parents = middle, append(parents, edge)
			positions = append(positions, positions[a].Add(positions[b]).Scale(0.5))
		}
		triangles[t] = [3]uint32{a, middle, c}
		triangles = append(triangles, [3]uint32{middle, b, c})
	}
	interpolate(p, parents, pool)
	p.Triangles = geometry.NewIndices(pool, triangles, len(positions))
	return positions
}

// interpolate adds the attributes of vertices that are each half-way between two earlier ones.
func interpolate(p *Primitive, parents [][2]uint32, pool *res.Pool) {
	direction := func(a, b geometry.Direction) geometry.Direction {
		return geometry.PackDirection(a.Vector().Add(b.Vector()), a.Sign())
	}
	p.Normals, p.Tangents = extend(p.Normals.Slice(), parents, direction, pool), extend(p.Tangents.Slice(), parents, direction, pool)
	p.Colors = extend(p.Colors.Slice(), parents, func(a, b geometry.Color) geometry.Color {
		return geometry.PackColor(a.Vector().Lerp(b.Vector(), 0.5))
	}, pool)
	sets := p.UVSets()
	for set := range sets {
		old := &sets[set]
		uvs := make([]vec.Vec2, old.Packed.Len()+old.Exact.Len())
		for i := range uvs {
			uvs[i] = old.At(uint32(i))
		}
		*old = geometry.UVSet{Exact: extend(uvs, parents, func(a, b vec.Vec2) vec.Vec2 { return a.Add(b).Scale(0.5) }, pool)}
	}
	p.SetUVSets(pool, sets)
}

func extend[T any](items []T, parents [][2]uint32, mean func(a, b T) T, pool *res.Pool) res.Buf[T] {
	if len(items) == 0 {
		return res.Buf[T]{}
	}
	items = slices.Clone(items)
	for _, pair := range parents {
		items = append(items, mean(items[pair[0]], items[pair[1]]))
	}
	return res.NewBuf(pool, items)
}
