package cloth

import (
	"cmp"
	"slices"
	"unsafe"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	kernel "github.com/metatron-render/metatron/internal/kernel/cloth"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// span is a part at the start and at the end of a tick.
type span struct{ from, to *Part }

func (s span) isStill() bool { return samePose(s.from, s.to) }

// samePose tells deformed vertices by their address, which a pose keeps for as long as it lasts.
func samePose(a, b *Part) bool {
	return a.ToWorld == b.ToWorld && unsafe.SliceData(a.Positions) == unsafe.SliceData(b.Positions)
}

// spansOf pairs the obstacles at the two ends of a tick. One that has only just appeared stands still.
func (m *model) spansOf(from, to []Part) (still, moving []span) {
	var earlier map[PartID]*Part
	for i := range to {
		s := span{&to[i], &to[i]}
		if _, isCloth := m.nodes[s.to.ID.Node]; isCloth {
			continue
		}
		if i < len(from) && from[i].ID == s.to.ID {
			s.from = &from[i]
		} else {
			if earlier == nil {
				earlier = map[PartID]*Part{}
				for k := range from {
					earlier[from[k].ID] = &from[k]
				}
			}
			if part := earlier[s.to.ID]; part != nil {
				s.from = part
			}
		}
		if s.isStill() {
			still = append(still, s)
		} else {
			moving = append(moving, s)
		}
	}
	return still, moving
}

// tree is the BVH of some obstacles.
type tree struct {
	nodes     []kernel.Node
	triangles []kernel.Obstacle
	fastest   float32
}

// newTree takes the triangles that come within a region of the simulation's space.
func newTree(spans []span, origin xform.Vector, region mesh.Box) (tree, error) {
	const bytesPerTriangle, checkEvery = 250, 1 << 16
	var t tree
	for _, s := range spans {
		from, to := s.from.ToWorld, s.to.ToWorld
		from.Origin, to.Origin = from.Origin.Sub(origin), to.Origin.Sub(origin)
		if !s.from.Bounds().Transformed(new(from.Affine())).Union(s.to.Bounds().Transformed(new(to.Affine()))).Overlaps(region) {
			continue
		}
		for i := range s.to.Triangles.Count {
			start, end := s.from.triangle(i, &from), s.to.triangle(i, &to)
			if box := boundsOf(start).Union(boundsOf(end)); !box.Overlaps(region) || !isNear(box.Min) || !isNear(box.Max) {
				continue
			}
			step := func(from, to vec.Vec3) vec.Vec3 { return to.Sub(from).Scale(1.0 / kernel.StepsInTick) }
			motion := kernel.Triangle{A: step(start.A, end.A), B: step(start.B, end.B), C: step(start.C, end.C)}
			t.fastest = max(t.fastest, motion.A.Length(), motion.B.Length(), motion.C.Length())
			if t.triangles = append(t.triangles, kernel.Obstacle{Start: start, Motion: motion}); len(t.triangles)%checkEvery == 0 {
				if err := memory.Check("the triangles around the cloth", bytesPerTriangle*len(t.triangles)); err != nil {
					return t, err
				}
			}
		}
	}
	if len(t.triangles) > 0 {
		t.build(0, len(t.triangles))
	}
	return t, nil
}

// triangle returns a triangle under a transform, wound so that its front stays its front.
func (p *Part) triangle(i uint32, m *xform.Transform) kernel.Triangle {
	a, b, c := p.Triangles.At(i)
	if m.Determinant() < 0 {
		b, c = c, b
	}
	at := func(vertex uint32) vec.Vec3 { return m.Point(xform.Widen(p.Positions[vertex])).Narrow() }
	return kernel.Triangle{A: at(a), B: at(b), C: at(c)}
}

func boundsOf(t kernel.Triangle) mesh.Box {
	return mesh.Box{Min: t.A.Min(t.B).Min(t.C), Max: t.A.Max(t.B).Max(t.C)}
}

// build adds the node of a run of triangles, and its children. It splits them at the middle of their centres.
func (t *tree) build(first, end int) mesh.Box {
	const leafSize = 2
	index, box, run := len(t.nodes), mesh.EmptyBox(), t.triangles[first:end]
	t.nodes = append(t.nodes, kernel.Node{})
	if len(run) <= leafSize {
		for _, o := range run {
			far := func(start, motion vec.Vec3) vec.Vec3 { return start.Add(motion.Scale(kernel.StepsInTick)) }
			box = box.Union(boundsOf(o.Start)).Extend(far(o.Start.A, o.Motion.A)).Extend(far(o.Start.B, o.Motion.B)).Extend(far(o.Start.C, o.Motion.C))
		}
		t.nodes[index].First, t.nodes[index].Count = uint32(first), uint32(len(run))
	} else {
		middle := first + split(run)
		box = t.build(first, middle).Union(t.build(middle, end))
	}
	t.nodes[index].Min, t.nodes[index].Max, t.nodes[index].Skip = box.Min, box.Max, uint32(len(t.nodes))
	return box
}

// split puts the triangles on one side of a plane first, and returns their number, which is neither none nor all.
func split(run []kernel.Obstacle) (below int) {
	centre := func(o *kernel.Obstacle) vec.Vec3 { return o.Start.A.Add(o.Start.B).Add(o.Start.C) }
	centres := mesh.EmptyBox()
	for i := range run {
		centres = centres.Extend(centre(&run[i]))
	}
	size := centres.Max.Sub(centres.Min)
	axis := slices.MaxFunc([]vec.Vec3{{X: 1}, {Y: 1}, {Z: 1}}, func(a, b vec.Vec3) int { return cmp.Compare(a.Dot(size), b.Dot(size)) })
	plane := centres.Min.Lerp(centres.Max, 0.5).Dot(axis)
	for i := range run {
		if centre(&run[i]).Dot(axis) < plane {
			run[i], run[below] = run[below], run[i]
			below++
		}
	}
	if below == 0 || below == len(run) {
		return len(run) / 2
	}
	return below
}
