// Package refractors prepares the search for light through glass. It decides whether a scene needs one, and
// says where its glass is.
package refractors

import (
	"context"
	"math"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/memory"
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

	count := 0
	for _, instance := range world.Instances.Slice() {
		count += len(shapes[instance.Mesh])
	}
	if err := memory.Check("the boxes around glass", memory.Of[manifold.Box](count)+memory.Of[lighttree.Item](count)); err != nil {
		return manifold.Refractors{}, err
	}
	boxes, items := make([]manifold.Box, 0, count), make([]lighttree.Item, 0, count)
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
	faceted bool
}

// facetedTriangles is the most that a primitive has if it is taken for a prism or a gem.
const facetedTriangles = 64

func measure(p *geometry.Primitive) (s shape) {
	s.faceted = p.Triangles.Count <= facetedTriangles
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
// A pane counts for much less: nearly all its light is found from the straight line. A prism counts for
// more, since its beams do not spread.
func (s *shape) crossSection(toWorld xform.Transform) float32 {
	const paneShare, facetedGain = 0.05, 16
	// The moments in world space, but for a factor on each triangle. The root of their trace, times the old
	// trace, is about the new area.
	c, m := toWorld.Cofactors(), s.moments
	rows := xform.Transform{X: xform.Vector{c.X[0], c.Y[0], c.Z[0]}, Y: xform.Vector{c.X[1], c.Y[1], c.Z[1]}, Z: xform.Vector{c.X[2], c.Y[2], c.Z[2]}}
	w := c.Mul(m).Mul(rows)
	area := math.Sqrt(trace(w) * trace(m))
	if area > 0 {
		curved := curvedness(w)
		area *= min(paneShare+2*curved, 1)
		if s.faceted {
			area *= 1 + (facetedGain-1)*curved*curved
		}
	}
	return float32(min(max(area/4, 1e-30), f32.Far))
}

func trace(m xform.Transform) float64 { return m.X[0] + m.Y[1] + m.Z[2] }

// curvedness is 0 for the moments of normals that are all parallel, and 1 if they point every way.
func curvedness(m xform.Transform) float64 {
	return max(1.5*(1-(m.X.Dot(m.X)+m.Y.Dot(m.Y)+m.Z.Dot(m.Z))/(trace(m)*trace(m))), 0)
}
