package path

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/medium"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// travel carries the path along its ray, up to the surface that it has found, if any. It reports whether
// a medium scatters it before, and then makes that point the current vertex.
func (p *path) travel(scene *Scene, query *trace.Query, found bool) bool {
	end, margin := min(p.reach, f32.Far), float32(0)
	if found {
		end, margin = p.hit.T, touchingReach*p.surface.Offset+1e-5*p.hit.T
	}
	beam := medium.Beam{Throughput: p.throughput, Odds: p.odds, Hero: heroOf(p.hero)}
	if scene.Features.Has(feature.Media) {
		beam.Random = p.sampler.NextStream()
	}
	scatters := p.inside.Carry(query, &scene.World, &p.wavelengths, p.ray, end, margin, &beam)
	p.throughput, p.odds = beam.Throughput, beam.Odds
	p.radiance = p.radiance.Add(beam.Emitted) // a blackbody's radiance in a medium is n² times as great
	if scatters {
		p.surface.P, p.surface.Offset = p.ray.At(beam.T), 0
	}
	return scatters
}

// midair reports whether the current vertex is in a medium rather than on a surface.
func (p *path) midair() bool { return feature.Compiled(feature.Media) && p.inMedium }

// phase returns the medium's scattering towards wi, which is also its density.
func (p *path) phase(wi vec.Vec3) float32 {
	return medium.Phase(p.inside.Medium().Anisotropy, wi.Dot(p.ray.Direction))
}

// turn is [path.scatter] in a medium.
func (p *path) turn(u vec.Vec2) {
	wi := medium.SamplePhase(p.inside.Medium().Anisotropy, p.ray.Direction, u)
	p.previous, p.previousPDF = p.receiver(), p.phase(wi)
	p.ray, p.reach = geometry.Ray{Origin: p.surface.P, Direction: wi}, f32.Far
}

// through returns the factor that volumes put on the light of a shadow ray, which leaves the current
// vertex on its near or its far side.
func (p *path) through(scene *Scene, query *trace.Query, shadow *trace.Shadow, far bool) spectra.Sampled {
	space := p.inside
	if far && p.material.Features.Has(feature.Volumes) {
		space = p.beyond
	}
	length := shadow.Ray.Direction.Length()
	ray, end := geometry.Ray{Origin: shadow.Ray.Origin, Direction: shadow.Ray.Direction.Scale(1 / length)}, float32(f32.Far)
	beam := medium.Beam{Throughput: vec.Splat4(1), Odds: vec.Splat4(1)}
	if shadow.Reach < f32.Far {
		end, beam.Throughput = length, vec.Splat4(1/f32.Sqr(space.IOR()))
	}
	if scene.Features.Has(feature.Grids) {
		beam.Random = p.sampler.NextStream()
	}
	space.Carry(query, &scene.World, &p.wavelengths, ray, end, 0, &beam)
	return beam.Throughput
}
