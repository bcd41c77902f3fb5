package path

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/medium"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// crossMedia carries the path through the media along its ray, up to the surface v if one was found. If
// a medium scatters it on the way, v becomes that point instead.
func (p *path) crossMedia(scene *Scene, query *trace.Query, found bool, v *vertex) {
	tMax, margin := min(p.tMax, f32.Far), float32(0)
	if found {
		tMax, margin = v.t, touchingOffsets*v.surface.Offset+1e-5*v.t
	}
	beam := medium.Beam{Throughput: p.throughput, PDFRatios: p.pdfRatios, Hero: heroMask(p.uHero)}
	if scene.Features.Has(feature.Media) {
		beam.Random = p.sampler.Stream(p.dimension(forFreeFlight), p.crossings)
	}
	scattered := p.inside.Carry(query, &scene.World, &p.wavelengths, p.ray, tMax, margin, &beam)
	p.throughput, p.pdfRatios = beam.Throughput, beam.PDFRatios
	p.radiance = p.radiance.Add(beam.Emitted) // no 1/n²: a blackbody's radiance in a medium is n² times as great
	if scattered {
		v.within(p.inside.Medium(), p.ray, beam.T)
	}
}

// mediaTransmittance returns the share of a light's basic radiance that media leave along a shadow ray.
func (p *path) mediaTransmittance(scene *Scene, query *trace.Query, v *vertex, c *connection) spectra.Sampled {
	volumes := p.inside
	if c.transmitted && v.material.Features.Has(feature.Volumes) {
		volumes = v.beyond
	}
	length := c.shadow.Ray.Direction.Length()
	ray := geometry.Ray{Origin: c.shadow.Ray.Origin, Direction: c.shadow.Ray.Direction.Scale(1 / length)}
	tMax := float32(f32.Far)
	beam := medium.Beam{Throughput: spectra.Flat(1), PDFRatios: spectra.Flat(1)}
	if c.shadow.TMax < f32.Far { // the light is in the same solid as the vertex
		tMax, beam.Throughput = length, spectra.Flat(1/f32.Sqr(volumes.IOR()))
	}
	if scene.Features.Has(feature.Grids) {
		beam.Random = p.sampler.Stream(p.dimension(forShadowTracking), 0)
	}
	volumes.Carry(query, &scene.World, &p.wavelengths, ray, tMax, 0, &beam)
	return beam.Throughput
}
