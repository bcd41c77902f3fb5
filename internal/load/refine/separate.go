package refine

import (
	"cmp"
	"maps"
	"slices"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
)

// The gaps that are opened, in the sum of the two surfaces' ray offsets.
//
// Light passes between glass and what it lies on, as it would through a film of air. A blended surface is
// paint instead, and must not shade what shows through it. So the ray offset of the surface under it grows
// to reach past it.
const (
	airGap   = 6
	paintGap = 2
)

// vertexKey is the vertices that move together, so that no seam opens. The primitives of a solid share theirs.
type vertexKey struct {
	part
	position vec.Vec3
}

func (s *Scene) keyOf(p part, vertex uint32) vertexKey {
	key := vertexKey{p, *s.primitive(p).Positions.At(vertex)}
	if s.primitive(p).Layer == Solid {
		key.primitive = -1
	}
	return key
}

// moveBytes is what one vertex takes in a [separation].
const moveBytes = 100

// separation is how the surfaces move, in world space.
type separation struct {
	moves   map[vertexKey]xform.Vector
	heights map[part]float64 // the farthest that any of a part's vertices moves
}

// separate moves the layers off the surfaces that they coincide with.
func (s *Scene) separate() {
	var paint, others []contact
	contacts := s.contacts()
	// A vertex's move is an entry of a map, and only the layers' vertices move.
	if !s.afford(memory.Of[contact](2*len(contacts)) + 3*moveBytes*min(len(contacts), maxLayerTriangles)) {
		return
	}
	for _, c := range contacts {
		if under := s.primitive(c.lower.part).Layer; s.primitive(c.upper.part).Layer == Blended && (under == Opaque || under == Blended) {
			paint = append(paint, c)
		} else {
			others = append(others, c)
		}
	}
	plan := separation{map[vertexKey]xform.Vector{}, map[part]float64{}}
	for instance, height := range s.open(paint, paintGap, &plan) {
		growOffsets(&s.Instances[instance], 2*height)
	}
	s.open(others, airGap, &plan)

	moving := map[int]bool{}
	for p := range plan.heights {
		moving[p.instance] = true
	}
	for _, instance := range slices.Sorted(maps.Keys(moving)) {
		for k := range s.Meshes[instance].Primitives {
			if p := (part{instance, k}); plan.heights[p] > 0 || s.primitive(p).Layer == Solid {
				s.move(p, &plan)
			}
		}
	}
}

// open plans a gap at each contact. It returns the greatest height above each lower instance.
func (s *Scene) open(contacts []contact, gap float64, plan *separation) map[int]float64 {
	above := map[int]float64{}
	slices.SortStableFunc(contacts, func(a, b contact) int { return cmp.Compare(a.rank, b.rank) })
	for _, c := range contacts {
		upper, lower := s.primitive(c.upper.part), s.primitive(c.lower.part)
		own, upperOffset := s.surface(c.upper)
		direction, lowerOffset := s.surface(c.lower)
		if own.Dot(direction) < 0 {
			switch {
			case upper.Traits&geometry.Culled != 0 && lower.Layer != Solid: // back to back, so each has its own side
				direction = own
			case lower.Layer != Opaque && upper.Layer != lower.Layer: // whatever they both lie on decides
				continue
			}
		}
		height := plan.heights[c.lower.part] + gap*(upperOffset+lowerOffset)
		plan.heights[c.upper.part], above[c.lower.instance] = max(plan.heights[c.upper.part], height), max(above[c.lower.instance], height)
		a, b, d := upper.Triangles.At(c.upper.index)
		for _, vertex := range [3]uint32{a, b, d} {
			key := s.keyOf(c.upper.part, vertex)
			plan.moves[key] = plan.moves[key].Add(direction.Scale(max(height-plan.moves[key].Dot(direction), 0)))
		}
	}
	return above
}

// move carries out the plan for a part.
func (s *Scene) move(p part, plan *separation) {
	if !s.affordCopy(p) {
		return
	}
	positions, toObject := exactPositions(s.primitive(p)), xform.FromAffine(&s.Instances[p.instance].ToObject)
	for i := range positions {
		positions[i] = positions[i].Add(toObject.Direction(plan.moves[s.keyOf(p, uint32(i))]))
	}
	s.setPositions(&s.edit(p.instance).Primitives[p.primitive], positions, xform.Vector{})
}

// growOffsets makes the ray offsets of an instance greater by at least a distance in the world.
func growOffsets(instance *geometry.Instance, distance float64) {
	m := &instance.ToObject
	perAxis := vec.V3(m.X.XYZ().Length(), m.Y.XYZ().Length(), m.Z.XYZ().Length())
	instance.Rounding.Slack = instance.Rounding.Slack.Add(perAxis.Scale(float32(distance)))
}
