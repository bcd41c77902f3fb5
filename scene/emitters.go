package scene

import (
	"context"
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/load/lighttree"
)

// addEmittingTriangles makes an item of the light tree for every triangle that is seen to emit, and
// returns how many triangles are numbered.
func (b *builder) addEmittingTriangles(ctx context.Context, lights *lightList) (numbers uint32, err error) {
	world := &b.root.World
	radiances := map[*loadedMesh][]float32{} // by a triangle's number within its mesh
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
					radiance[number] = meanRadiance(world.Table, &p.material.Material, &s)
				}
				if bounds := triangleBounds(&s, radiance[number], p.material.Emits(true)); bounds.Intensity > 0 {
					lights.items = append(lights.items, lighttree.Item{
						Bounds:  bounds,
						Emitter: light.Emitter{Light: res.Tag[light.Light](lights.areas.Tag(index)), Instance: instance.index, Triangle: triangle},
						Number:  s.Instance.FirstEmitter + number,
					})
				}
			}
		}
		numbers += uint32(instance.mesh.emitters)
	}
	return numbers, nil
}

// meanRadiance averages a triangle's emission, with about one point for every four texels. If it
// misses a speck of light, that costs noise but no bias: scattered rays still find it.
func meanRadiance(table *res.Table, m *material.Material, s *geometry.Surface) float32 {
	const fewest, most = 4, 4096
	points := 1
	for _, textured := range []material.Map{m.EmissionMap, m.AlphaMap} {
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
		sum += brightnessOf(m.EmittedRGB(table, s)) * m.Coverage(table, s)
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
