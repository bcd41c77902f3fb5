package path

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/medium"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
	"github.com/metatron-render/metatron/internal/kernel/volume"
)

// crossMedia carries the path through the media along its ray, up to the surface v if one was found. If
// a medium scatters it on the way, v becomes that point instead.
func (p *path) crossMedia(job *Job, query *trace.Query, found bool, v *vertex) {
	scene := job.Scene
	tMax, margin := min(p.tMax, f32.Far), float32(0)
	if found {
		tMax, margin = v.t, v.margin()
	}
	beam := medium.Beam{Throughput: p.throughput, PDFRatios: p.pdfRatios, Hero: heroMask(p.uHero)}
	if scene.Features.Has(feature.Media) {
		beam.Random = p.sampler.Stream(p.dimension(forFreeFlight), p.crossings)
	}
	if scene.Features.Has(feature.Glows) && job.Strategy != ScatterOnly {
		beam.Behind, beam.ScatterPDF = p.ray.Origin.Sub(p.previous.P).Length(), p.previousPDF
		if job.Strategy == LightsOnly {
			beam.ScatterPDF = min(beam.ScatterPDF, 1e-30)
		}
	}
	scattered := p.inside.Carry(query, &scene.World, &p.wavelengths, p.ray, tMax, margin, &beam)
	p.throughput, p.pdfRatios = beam.Throughput, beam.PDFRatios
	p.radiance = p.radiance.Add(beam.Emitted) // no 1/n²: a blackbody's radiance in a medium is n² times as great
	if scattered {
		v.within(p.inside.Medium(scene.World.Table), p.ray, beam.T)
	}
}

// mediaTransmittance returns the share of light that media leave along a unit ray, which starts inside the
// given volumes. It moves those on to the ray's end, as [volume.Stack.Carry] does.
func (p *path) mediaTransmittance(scene *Scene, query *trace.Query, volumes *volume.Stack, ray geometry.Ray, tMax, margin float32) spectra.Sampled {
	beam := medium.Beam{Throughput: spectra.Flat(1), PDFRatios: spectra.Flat(1)}
	if scene.Features.Has(feature.Grids) {
		beam.Random = p.sampler.Stream(p.dimension(forShadowTracking), 0)
	}
	volumes.Carry(query, &scene.World, &p.wavelengths, ray, tMax, margin, &beam)
	return beam.Throughput
}

// margin returns how near to the vertex an invisible boundary may be and still count as lying against it.
func (v *vertex) margin() float32 { return touchingOffsets*v.surface.Offset + 1e-5*v.t }
