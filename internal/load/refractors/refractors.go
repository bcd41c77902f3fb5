// Package refractors prepares the search for light through glass. It decides whether a scene needs one, and
// says where its glass is.
package refractors

import (
	"context"
	"math"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/manifold"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/lighttree"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// Build puts a box around each refracting primitive of each instance, and a tree over the boxes.
func Build(ctx context.Context, pool *res.Pool, world *geometry.World) (manifold.Refractors, error) {
	shapes := map[res.Tag[geometry.Mesh]][]shape{}
	for _, tag := range world.Meshes.Slice() {
		primitives := tag.In(world.Table).Primitives.Slice()
		for i := range primitives {
			if refracts(world, &primitives[i]) {
				shapes[tag] = append(shapes[tag], measure(&primitives[i]))
			}
		}
	}

	var boxes []manifold.Box
	var items []lighttree.Item
	for i := range world.Instances.Len() {
		instance := world.Instances.At(i)
		for _, s := range shapes[instance.Mesh] {
			toWorld := xform.FromAffine(&instance.ToWorld)
			cube := toWorld.Mul(s.cube)
			box := manifold.Box{ToWorld: cube.Affine(), ToCube: cube.Inverse().Affine()}
			bounds := mesh.Box{Max: vec.Splat3(1)}.Transformed(&box.ToWorld)
			items = append(items, lighttree.Item{
				Bounds: lighttree.Bounds{
					Min: bounds.Min, Max: bounds.Max, Axis: vec.V3(0, 0, 1), Spread: math.Pi, Edge: math.Pi / 2,
					Intensity: s.crossSection(toWorld),
				},
				Emitter: light.Emitter{Triangle: uint32(len(boxes))}, Number: res.None,
			})
			boxes = append(boxes, box)
		}
	}
	tree, err := lighttree.Build(ctx, pool, items, 0)
	return manifold.Refractors{Tree: tree, Boxes: res.NewBuf(pool, boxes)}, err
}

func refracts(world *geometry.World, p *geometry.Primitive) bool {
	return p.Shape.Empty() && materialOf(world, p).Traits&material.Refractor != 0
}

func materialOf(world *geometry.World, p *geometry.Primitive) *material.Material {
	return res.As[material.Material](p.Material, world.Table)
}

// shape is what matters of a primitive, in object space.
type shape struct {
	cube xform.Transform // takes the cube from 0 to 1 to the bounding box
	// moments are Σ area·n·nᵀ over the triangles, by columns.
	moments xform.Transform
}

func measure(p *geometry.Primitive) (s shape) {
	box := mesh.EmptyBox()
	for t := range p.Triangles.Count {
		i, j, k := p.Triangles.At(t)
		a, b, c := *p.Positions.At(i), *p.Positions.At(j), *p.Positions.At(k)
		box = box.Extend(a).Extend(b).Extend(c)
		if n := xform.Widen(b.Sub(a)).Cross(xform.Widen(c.Sub(a))); n.Length() > 0 {
			scaled := n.Scale(0.5 / n.Length())
			s.moments.X, s.moments.Y, s.moments.Z = s.moments.X.Add(scaled.Scale(n[0])), s.moments.Y.Add(scaled.Scale(n[1])), s.moments.Z.Add(scaled.Scale(n[2]))
		}
	}
	size := xform.Widen(box.Max).Sub(xform.Widen(box.Min))
	margin := max(1e-4*size.Length(), 1e-30) // so that a flat one has an inverse
	s.cube = xform.Transform{
		X: xform.Vector{size[0] + 2*margin, 0, 0}, Y: xform.Vector{0, size[1] + 2*margin, 0}, Z: xform.Vector{0, 0, size[2] + 2*margin},
		Origin: xform.Widen(box.Min).Sub(xform.Vector{margin, margin, margin}),
	}
	return s
}

// crossSection estimates the mean area that the primitive shows, which is a quarter of its surface (Cauchy).
// A pane counts for much less: nearly all its light is found from the straight line.
func (s *shape) crossSection(toWorld xform.Transform) float32 {
	const paneShare = 0.05
	// The moments in world space, but for a factor on each triangle. The root of their trace, times the old
	// trace, is about the new area.
	c, m := toWorld.Cofactors(), s.moments
	rows := xform.Transform{X: xform.Vector{c.X[0], c.Y[0], c.Z[0]}, Y: xform.Vector{c.X[1], c.Y[1], c.Z[1]}, Z: xform.Vector{c.X[2], c.Y[2], c.Z[2]}}
	w := c.Mul(m).Mul(rows)
	trace := w.X[0] + w.Y[1] + w.Z[2]
	area := math.Sqrt(trace * (m.X[0] + m.Y[1] + m.Z[2]))
	if area > 0 {
		// This is 0 if all the normals are parallel, and 1 if they point every way.
		curvedness := 1.5 * (1 - (w.X.Dot(w.X)+w.Y.Dot(w.Y)+w.Z.Dot(w.Z))/(trace*trace))
		area *= min(paneShare+2*max(curvedness, 0), 1)
	}
	return float32(min(max(area/4, 1e-30), f32.Far))
}
