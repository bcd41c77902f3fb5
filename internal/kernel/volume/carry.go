package volume

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/medium"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// maxCrossings bounds the invisible boundaries along one ray.
const maxCrossings = 256

// Matters reports whether [Stack.Carry] could change a beam: there is a volume around it, or it may enter one.
func (s *Stack) Matters(world *geometry.World) bool {
	return feature.Compiled(feature.Volumes) && s.count > 0 || world.Features.Has(feature.Invisible)
}

// Carry takes a beam along a unit ray up to tMax, which may be [f32.Far], through the invisible boundaries
// on the way. It reports whether the beam scatters first; the stack then holds the volumes around that point.
//
// Boundaries within margin of tMax are left uncrossed, as where a floor lies against a box of fog.
func (s *Stack) Carry(q *trace.Query, world *geometry.World, w *spectra.Wavelengths, ray geometry.Ray, tMax, margin float32, beam *medium.Beam) bool {
	crossing := trace.Crossing{More: world.Features.Has(feature.Invisible) && tMax > margin}
	for range uint32(maxCrossings) {
		crosses, stop := false, tMax
		if feature.Compiled(feature.Invisible) && crossing.More {
			crosses = crossing.Next(q, world, ray, tMax-margin)
			if crosses {
				stop = crossing.Hit.T
			}
		}
		// A ray that leaves the scene from inside a volume has gone through a hole in its mesh.
		if s.count > 0 && stop < f32.Far {
			e, m := s.entries[0], s.Medium(world.Table)
			toObject := &world.Instances.At(e.Instance).ToObject
			local := geometry.Ray{Origin: toObject.Point(ray.Origin), Direction: toObject.Vector(ray.Direction)}
			if world.Features.Has(feature.Glows) {
				beam.ToObject = toObject.Determinant()
			}
			if beam.Cross(m, m.Coefficients(world.Table, w, e.Tint.RGB()), w.Lambda, local, stop) {
				return true
			}
		}
		if !crosses || !beam.Throughput.Positive() {
			break
		}
		var surface geometry.Surface
		surface.Locate(world, &crossing.Hit)
		beam.T = stop
		boundary := At(&surface)
		s.Leave(world.Table, boundary) // at a front too, since a ray through an edge may enter twice
		if !crossing.Hit.Back {
			s.Enter(world.Table, boundary)
		}
	}
	return false
}
