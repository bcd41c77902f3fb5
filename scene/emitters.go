package scene

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/load/lighttree"
)

// reserveSurfaceLights adds the resources by which the light tree names the primitives of a mesh.
func (b *builder) reserveSurfaceLights(lights *lightList) (err error) {
	triangles, shapes := 0, 0
	for _, instance := range b.emitting {
		if drawn := instance.mesh.drawn; drawn[0].Shape.Empty() {
			triangles = max(triangles, len(drawn))
		} else {
			shapes = max(shapes, len(drawn))
			b.root.Features |= feature.EmissiveShapes
		}
	}
	if lights.areas, err = reserveResources[light.Area](b, light.AreaVariant, triangles); err != nil {
		return err
	}
	for i := range triangles {
		lights.areas.Items[i].Geometry = uint32(i)
	}
	if lights.shapes, err = reserveResources[light.Shape](b, light.ShapeVariant, shapes); err != nil {
		return err
	}
	for i := range shapes {
		lights.shapes.Items[i].Geometry = uint32(i)
	}
	return nil
}

// addEmittingSurfaces makes an item of the light tree for every triangle, sphere and capsule that is seen to emit,
// and returns how many of them are numbered.
func (b *builder) addEmittingSurfaces(ctx context.Context, lights *lightList) (numbers uint32, err error) {
	world := &b.root.World
	radiances := map[*loadedMesh][]float32{} // by a triangle's number within its mesh
	var shapes []lighttree.Item
	for _, instance := range b.emitting {
		radiance, known := radiances[instance.mesh]
		if !known {
			radiance = make([]float32, instance.mesh.emitters)
			radiances[instance.mesh] = radiance
		}
		for index, p := range instance.mesh.drawn {
			if !p.emits() {
				continue
			}
			for triangle := range p.Triangles.Count {
				if err := ctx.Err(); err != nil {
					return 0, err
				}
				var s geometry.Surface
				s.Locate(world, &geometry.Hit{Instance: instance.index, Geometry: uint32(index), Triangle: triangle})
				number := p.FirstEmitter + triangle
				if !known {
					radiance[number] = meanRadiance(world.Table, p.material, &s)
				}
				item := lighttree.Item{Emitter: light.Emitter{Instance: instance.index, Triangle: triangle}, Number: s.Instance.FirstEmitter + number}
				if s.IsShape() {
					item.Bounds, item.Emitter.Light = shapeBounds(world.Table, &s, radiance[number]), res.Tag[light.Light](lights.shapes.Tag(index))
					shapes = append(shapes, item)
					continue
				}
				item.Bounds, item.Emitter.Light = triangleBounds(&s, radiance[number], p.material.Emits(true)), res.Tag[light.Light](lights.areas.Tag(index))
				if item.Intensity > 0 {
					lights.items = append(lights.items, item)
				}
			}
		}
		numbers += uint32(instance.mesh.emitters)
	}
	lights.items = append(lights.items, distinctShapes(shapes)...)
	return numbers, nil
}

// meanRadiance averages a triangle's emission, with about one point for every four texels. If it
// misses a speck of light, that costs noise but no bias: scattered rays still find it.
func meanRadiance(table *res.Table, m *loadedMaterial, s *geometry.Surface) float32 {
	const fewest, most = 4, 4096
	points := 1
	for _, textured := range []material.Map{m.emissionMap, m.AlphaMap} {
		if textured.Texture.Empty() {
			continue
		}
		corner := func(u, v float32) vec.Vec2 {
			s.U, s.V = u, v
			return textured.UV(s)
		}
		a, image := corner(0, 0), textured.Texture.In(table)
		ab, ac := corner(1, 0).Sub(a), corner(0, 1).Sub(a)
		points = max(points, fewest)
		if texels := math.Abs(float64(ab.X*ac.Y-ab.Y*ac.X)) / 2 * float64(image.Texels.Len()); texels > 0 {
			points = max(points, int(min(texels/4, most)))
		}
	}
	var sum float32
	for i := range points {
		_, golden := math.Modf((float64(i) + 0.5) * math.Phi)
		weights := sample.Triangle(vec.V2((float32(i)+0.5)/float32(points), float32(golden)))
		s.U, s.V = weights.X, weights.Y
		emission := m.EmissionAt(table, s)
		sum += brightnessOf(emission.RGB) * emission.Coverage
	}
	return sum / float32(points)
}

func triangleBounds(s *geometry.Surface, radiance float32, doubleSided bool) lighttree.Bounds {
	a, ab, ac := s.Corners()
	b, c := a.Add(ab), a.Add(ac)
	s.Place()
	area := xform.Widen(ab).Cross(xform.Widen(ac)).Length() / 2
	bounds := lighttree.Bounds{
		Min: a.Min(b).Min(c), Max: a.Max(b).Max(c),
		Axis: s.N, Edge: math.Pi / 2, Intensity: float32(min(area*float64(radiance), maxMagnitude)),
	}
	if doubleSided {
		bounds.Spread = math.Pi
	}
	return bounds
}

// shapeBounds has the direction of a capsule as its axis, which tells apart the two diagonals of a box.
func shapeBounds(table *res.Table, s *geometry.Surface, radiance float32) lighttree.Bounds {
	a, along, _ := s.Corners()
	b := s.Instance.ToWorld.Point(*s.Primitive.Positions.At(s.B))
	radius, length := s.WorldRadius(table), along.Length()
	outline := math.Pi * float64(radius) * float64(radius)
	axis := vec.V3(0, 0, 1)
	if s.Primitive.Shape.Variant() == geometry.CapsuleVariant { // of which only the cylinder is sampled
		outline = 2 * float64(radius) * float64(length)
		axis = along.Scale(f32.Sign(cmp.Or(along.X, along.Y, along.Z)) / max(length, 1/f32.Far))
	}
	return lighttree.Bounds{
		Min: a.Min(b).Sub(vec.Splat3(radius)), Max: a.Max(b).Add(vec.Splat3(radius)),
		Axis: axis, Spread: math.Pi, Edge: math.Pi / 2, Intensity: float32(min(outline*float64(radiance), maxMagnitude)),
	}
}

// distinctShapes drops the shapes that are dark, and all those that lie on another. Point clouds and wireframes
// often repeat an element. A scattered ray sees one of the copies, but light samples would count them all.
func distinctShapes(shapes []lighttree.Item) []lighttree.Item {
	type place struct {
		least, greatest vec.Vec3
		backwards       [3]bool
	}
	placeOf := func(item *lighttree.Item) place {
		return place{item.Min, item.Max, [3]bool{item.Axis.X < 0, item.Axis.Y < 0, item.Axis.Z < 0}}
	}
	copies := make(map[place]int32, len(shapes))
	for i := range shapes {
		copies[placeOf(&shapes[i])]++
	}
	return slices.DeleteFunc(shapes, func(item lighttree.Item) bool { return item.Intensity <= 0 || copies[placeOf(&item)] > 1 })
}
