package refractors

import (
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// limits say which lights scattered rays find well enough. They change only the noise.
type limits struct {
	sunDensity float64 // with which a map's brightest direction is sampled, per steradian
	lampSize   float32 // the root of an emitting primitive's area, over the diagonal of the scene
}

// A pane takes one step to solve for, and lets in much of a room's light. Other glass takes ten times as
// many rays, so a light must be smaller before that pays.
var (
	withPanes    = limits{sunDensity: 100, lampSize: 0.03}
	withoutPanes = limits{sunDensity: 2000, lampSize: 0.01}
)

// Needed reports whether a scene has both clear glass and a light that scattered rays would seldom find.
func Needed(world *geometry.World, lights *light.Set) bool {
	var glass []*geometry.Primitive
	var features feature.Set
	for _, tag := range world.Meshes.Slice() {
		primitives := tag.In(world.Table).Primitives
		for i := range primitives.Len() {
			if p := primitives.At(i); refracts(world, p) {
				glass, features = append(glass, p), features|materialOf(world, p).Features
			}
		}
	}
	if len(glass) == 0 {
		return false
	}
	// Shadow rays take delta lights through sheets by themselves.
	if features.Has(feature.SolidGlass) && world.Features.Has(feature.PunctualLights|feature.Suns) || !lights.Disc.Empty() {
		return true
	}
	limit := withoutPanes
	if slices.ContainsFunc(glass, func(p *geometry.Primitive) bool { return isPane(world, p) }) {
		limit = withPanes
	}
	return mapHasSun(world, lights, limit.sunDensity) || hasSmallLamp(world, lights, limit.lampSize)
}

// isPane reports whether a primitive is a sheet, or so simple a solid that its faces are flat.
func isPane(world *geometry.World, p *geometry.Primitive) bool {
	if s := measure(p); materialOf(world, p).Features.Has(feature.SolidGlass) {
		return s.faceted || curvedness(s.moments) < 0.8 // windows in two walls have 0.75
	}
	return true
}

func mapHasSun(world *geometry.World, lights *light.Set, sunDensity float64) bool {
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

func hasSmallLamp(world *geometry.World, lights *light.Set, size float32) bool {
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
	limit := size * diagonal(world)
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
