package refractors

import (
	"math"

	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// Lights beyond these limits are broad enough for scattered rays to find. The limits change only the noise.
const (
	sunDensity    = 200  // with which a map's brightest direction is sampled, per steradian
	smallLampSize = 0.03 // the root of an emitting primitive's area, over the diagonal of the scene
)

// Needed reports whether a scene has both clear glass and a light that scattered rays would seldom find.
func Needed(world *geometry.World, lights *light.Set) bool {
	var glass feature.Set
	for _, tag := range world.Meshes.Slice() {
		for _, p := range tag.In(world.Table).Primitives.Slice() {
			if refracts(world, &p) {
				glass |= materialOf(world, &p).Features
			}
		}
	}
	// Shadow rays take delta lights through sheets by themselves.
	hasDelta := glass.Has(feature.SolidGlass) && world.Features.Has(feature.PunctualLights|feature.Suns)
	return glass != 0 && (hasDelta || !lights.Disc.Empty() || mapHasSun(world, lights) || hasSmallLamp(world, lights))
}

func mapHasSun(world *geometry.World, lights *light.Set) bool {
	if lights.Environment.Empty() {
		return false
	}
	env := lights.Environment.In(world.Table)
	for row := range env.Height {
		// A texel holds its density over the unit square.
		limit := float32(sunDensity * 2 * math.Pi * math.Pi * math.Sin(math.Pi*(float64(row)+0.5)/float64(env.Height)))
		for _, texel := range env.Texels.Slice()[row*env.Width:][:env.Width] {
			if texel.W > limit {
				return true
			}
		}
	}
	return false
}

func hasSmallLamp(world *geometry.World, lights *light.Set) bool {
	areas := map[light.Emitter]float32{} // of each primitive of each instance
	for _, e := range lights.Tree.Emitters.Slice() {
		if e.Light.Variant() == light.AreaVariant {
			var s geometry.Surface
			s.Locate(world, &geometry.Hit{Instance: e.Instance, Geometry: res.As[light.Area](e.Light, world.Table).Geometry, Triangle: e.Triangle})
			_, ab, ac := s.Corners()
			e.Triangle = 0
			areas[e] += ab.Cross(ac).Length() / 2
		}
	}
	if len(areas) == 0 {
		return false
	}
	limit := smallLampSize * diagonal(world)
	for _, area := range areas {
		if area < limit*limit {
			return true
		}
	}
	return false
}

// diagonal returns the size of the world's bounding box.
func diagonal(world *geometry.World) float32 {
	boxes := map[res.Tag[geometry.Mesh]]mesh.Box{}
	for _, tag := range world.Meshes.Slice() {
		box := mesh.EmptyBox()
		for _, p := range tag.In(world.Table).Primitives.Slice() {
			box = box.Union(mesh.BoundsOf(p.Positions.Slice()))
		}
		boxes[tag] = box
	}
	all := mesh.EmptyBox()
	for _, instance := range world.Instances.Slice() {
		all = all.Union(boxes[instance.Mesh].Transformed(&instance.ToWorld))
	}
	return all.Max.Sub(all.Min).Length()
}
