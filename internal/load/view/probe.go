package view

import (
	"cmp"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/camera"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/volume"
)

// These queries come before any device has built a BVH, and are made once for a frame. So they simply
// visit every triangle of the instances whose bounding spheres they touch.

// nearestHit returns the distance to the first triangle that a camera ray meets, whatever its alpha
// at that point.
func nearestHit(world *geometry.World, ray geometry.Ray, tMax float32) (distance float32, found bool) {
	boxes, visible, nearest := boxCache{}, newVisibility(world), float64(tMax)
	for _, instance := range world.Instances.Slice() {
		origin, direction := xform.Widen(instance.ToObject.Point(ray.Origin)), xform.Widen(instance.ToObject.Vector(ray.Direction))
		if !mayIntersect(boxes.of(world, instance.Mesh), origin, direction) {
			continue
		}
		primitives := instance.Mesh.In(world.Table).Primitives
		for i := range primitives.Len() {
			p := primitives.At(i)
			if res.As[material.Material](p.Material, world.Table).Features.Has(feature.Invisible) || !visible.shows(p) {
				continue
			}
			eachTriangle(p, origin, func(a, b, c xform.Vector) {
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
func VolumesAround(world *geometry.World, c *camera.Camera) (stack volume.Stack) {
	type enclosure struct {
		entry volume.Entry
		size  float64
	}
	var around []enclosure
	ray, _ := c.Ray(vec.Vec2{}, vec.Vec2{})
	boxes := boxCache{}
	for i := range world.Instances.Len() {
		instance := world.Instances.At(i)
		point := xform.Widen(instance.ToObject.Point(ray.Origin))
		for _, p := range instance.Mesh.In(world.Table).Primitives.Slice() {
			m := res.As[material.Material](p.Material, world.Table)
			if !m.Features.Has(feature.Volumes) || !mayContain(boxes.of(world, instance.Mesh), point) {
				continue
			}
			// The generalised winding number is the signed solid angle over 4π. Holes in the mesh change it
			// only a little. The triple products add up to six times the enclosed volume.
			var solidAngle, size float64
			eachTriangle(&p, point, func(a, b, c xform.Vector) {
				la, lb, lc, volume := a.Length(), b.Length(), c.Length(), a.Dot(b.Cross(c))
				solidAngle += 2 * math.Atan2(volume, la*lb*lc+a.Dot(b)*lc+a.Dot(c)*lb+b.Dot(c)*la)
				size += volume
			})
			entry := volume.Entry{Material: p.Material, Instance: i}
			again := m.Features.Has(feature.Invisible) && slices.ContainsFunc(around, func(e enclosure) bool { return e.entry == entry })
			if solidAngle > 0.6*4*math.Pi && !again {
				t := &instance.ToWorld
				around = append(around, enclosure{entry, size * math.Abs(float64(t.X.XYZ().Dot(t.Y.XYZ().Cross(t.Z.XYZ()))))})
			}
		}
	}
	slices.SortStableFunc(around, func(a, b enclosure) int { return cmp.Compare(b.size, a.size) })
	for _, e := range around {
		stack.Enter(world.Table, e.entry)
	}
	return stack
}
