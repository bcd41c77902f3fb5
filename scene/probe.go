package scene

import (
	"cmp"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/camera"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/volume"
)

// A camera asks a question or two of the geometry before any device has built its structures. They
// are answered here by visiting every triangle of the instances whose boxes matter.

// box is the least and the greatest corner of a mesh.
type box [2]vec.Vec3

func (b box) corner(i int) vec.Vec3 { return vec.V3(b[i&1].X, b[i>>1&1].Y, b[i>>2].Z) }

func boundsOf(positions []vec.Vec3) box {
	b := box{vec.Splat3(f32.Far), vec.Splat3(-f32.Far)}
	for _, p := range positions {
		if inRange(p) {
			b = box{b[0].Min(p), b[1].Max(p)}
		}
	}
	return b
}

type boxCache map[res.Tag[geometry.Mesh]]box

func (c boxCache) of(world *geometry.World, mesh res.Tag[geometry.Mesh]) box {
	b, ok := c[mesh]
	if !ok {
		b = box{vec.Splat3(f32.Far), vec.Splat3(-f32.Far)}
		eachCorner(mesh.In(world.Table), func(p vec.Vec3) { b = box{b[0].Min(p), b[1].Max(p)} })
		c[mesh] = b
	}
	return b
}

// near reports whether the line through a point comes within the box's bounding sphere. With a zero
// direction, it is the point that must.
func (b box) near(point, direction xform.Vector) bool {
	lo, hi := xform.Widen(b[0]), xform.Widen(b[1])
	offset := lo.Add(hi).Scale(0.5).Sub(point)
	if direction != (xform.Vector{}) {
		offset = offset.Cross(direction.Normalize())
	}
	return offset.Length() <= hi.Sub(lo).Length()/2
}

func eachCorner(mesh *geometry.Mesh, visit func(vec.Vec3)) {
	for _, p := range mesh.Primitives.Slice() {
		for _, b := range p.Boxes.Slice() {
			for corner := range 8 {
				visit(box(b).corner(corner))
			}
		}
		for i := range p.Triangles.Count - p.Boxes.Len() {
			a, b, c := p.Triangles.At(i)
			visit(*p.Positions.At(a))
			visit(*p.Positions.At(b))
			visit(*p.Positions.At(c))
		}
	}
}

// eachTriangle visits a primitive's triangles, relative to a point.
func eachTriangle(p *geometry.Primitive, point xform.Vector, visit func(a, b, c xform.Vector)) {
	corner := func(vertex uint32) xform.Vector { return xform.Widen(*p.Positions.At(vertex)).Sub(point) }
	for _, t := range p.Triangles.Slice() {
		visit(corner(t[0]), corner(t[1]), corner(t[2]))
	}
}

// distance returns how far a camera ray goes before it meets a triangle, whatever its alpha.
func (s *Scene) distance(ray geometry.Ray, reach float32) (distance float32, found bool) {
	s.Deform()
	world, boxes, nearest := &s.root.World, boxCache{}, float64(reach)
	for _, instance := range world.Instances.Slice() {
		origin, direction := xform.Widen(instance.ToObject.Point(ray.Origin)), xform.Widen(instance.ToObject.Vector(ray.Direction))
		if !boxes.of(world, instance.Mesh).near(origin, direction) {
			continue
		}
		for _, p := range instance.Mesh.In(world.Table).Primitives.Slice() {
			if res.As[material.Material](p.Material, world.Table).Features.Has(feature.Invisible) {
				continue
			}
			eachTriangle(&p, origin, func(a, b, c xform.Vector) {
				u, v, w := b.Cross(c).Dot(direction), c.Cross(a).Dot(direction), a.Cross(b).Dot(direction)
				front, back := max(u, v, w) <= 0, min(u, v, w) >= 0 && p.Traits&geometry.Culled == 0
				if t := a.Dot(b.Cross(c)) / (u + v + w); (front || back) && t > 0 && t < nearest {
					nearest, found = t, true
				}
			})
		}
	}
	return float32(nearest), found
}

// VolumesAround returns the volumes that a camera is in, with the smallest innermost.
func (s *Scene) VolumesAround(c *camera.Camera) (stack volume.Stack) {
	if !s.root.Features.Has(feature.Volumes) {
		return stack
	}
	type enclosure struct {
		material *material.Material
		instance *geometry.Instance
		size     float64
	}
	s.Deform()
	var around []enclosure
	ray, _ := c.Ray(vec.Vec2{}, vec.Vec2{})
	world, boxes := &s.root.World, boxCache{}
	for i := range world.Instances.Len() {
		instance := world.Instances.At(i)
		point := xform.Widen(instance.ToObject.Point(ray.Origin))
		for _, p := range instance.Mesh.In(world.Table).Primitives.Slice() {
			m := res.As[material.Material](p.Material, world.Table)
			if !m.Features.Has(feature.Volumes) || !boxes.of(world, instance.Mesh).near(point, xform.Vector{}) {
				continue
			}
			// The winding number, which holes in the mesh change only a little.
			var solidAngle, size float64
			eachTriangle(&p, point, func(a, b, c xform.Vector) {
				la, lb, lc, volume := a.Length(), b.Length(), c.Length(), a.Dot(b.Cross(c))
				solidAngle += 2 * math.Atan2(volume, la*lb*lc+a.Dot(b)*lc+a.Dot(c)*lb+b.Dot(c)*la)
				size += volume
			})
			if solidAngle > 0.6*4*math.Pi {
				t := &instance.ToWorld
				around = append(around, enclosure{m, instance, size * math.Abs(float64(t.X.XYZ().Dot(t.Y.XYZ().Cross(t.Z.XYZ()))))})
			}
		}
	}
	slices.SortStableFunc(around, func(a, b enclosure) int { return cmp.Compare(b.size, a.size) })
	for _, e := range around {
		stack.Enter(volume.Entry{Material: e.material, Instance: e.instance, Tint: vec.Splat3(1)})
	}
	return stack
}
