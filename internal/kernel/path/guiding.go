package path

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
)

// A job that learns uses its guide in four ways:
//
//   - A rough surface scatters by a mixture of its BSDF and of where light was found to come from (path
//     guiding; Müller et al. 2017).
//   - Light samples favour the lights that have been found to reach the vertex.
//   - Scattered rays and light samples survive Russian roulette by what they are expected to bring, against
//     the noise of their pixel (Vorba and Křivánek 2016; Rath et al. 2022).
//   - The samples of a noisy pixel split into several paths.

// findCell looks a vertex up in the guide.
func (v *vertex) findCell(job *Job) {
	if job.Features.Has(feature.Learning) && !job.Guide.Empty() && v.mayBeGuided() {
		v.cell = job.Guide.Cells.At(job.Guide.IndexAt(v.surface.P, v.ng))
		v.cell.Prefetch()
	}
}

func (v *vertex) mayBeGuided() bool {
	return !v.inMedium() && !v.material.Features.Has(feature.ThinGlass|feature.SolidGlass)
}

// consultGuide lets a shaded vertex scatter by its cell, if it is rough enough for that to tell anything.
func (v *vertex) consultGuide(b *bsdf.BSDF) {
	if v.mayBeGuided() {
		v.roughShare = b.RoughShare()
	}
	if v.roughShare < leastRoughShare {
		v.cell = nil
	} else if v.cell != nil {
		v.guidedShare = v.cell.Probability * v.roughShare
	}
}

// leastRoughShare is the [bsdf.BSDF.RoughShare] from which a vertex is learned from, and guided.
const leastRoughShare = 0.25

// isLearned reports whether a shaded vertex is of the kind that a pilot render learns from.
func (v *vertex) isLearned() bool {
	return feature.Compiled(feature.Learning) && v.roughShare >= leastRoughShare
}

func (v *vertex) hasCell() bool  { return feature.Compiled(feature.Learning) && v.cell != nil }
func (v *vertex) isGuided() bool { return feature.Compiled(feature.Learning) && v.guidedShare > 0 }

// mixturePDF returns the density of scattering in a direction on one side of a vertex, given the BSDF's.
func (v *vertex) mixturePDF(wi vec.Vec3, transmitted bool, bsdfPDF float32) float32 {
	if !v.isGuided() {
		return bsdfPDF
	}
	pdf := (1 - v.guidedShare) * bsdfPDF
	if !transmitted && !v.isBehind(wi) { // the guide is for reflection
		pdf += v.guidedShare * v.cell.Directions.PDF(wi)
	}
	return pdf
}

// The probabilities of surviving are these multiples of the expected contribution over the pixel's noise.
// They were tuned for the least variance times time. The floors bound the harm of a cell that is wrong.
const (
	scatterWorth, leastScatterWorth = 2, 0.5
	lightWorth, leastLightSurvival  = 4, 1.0 / 16
)

// lightSurvival returns the probability with which a vertex takes a light sample, if its BSDF can be lit.
func (p *path) lightSurvival(v *vertex) float32 {
	if !v.hasCell() {
		return 1
	}
	return f32.Clamp(lightWorth*p.throughput.Greatest()*v.cell.Direct/p.pixelNoise, leastLightSurvival, 1)
}

// rouletteThreshold returns the throughput below which Russian roulette starts, if nothing has been learned. It rises
// after the second rough bounce. Ending a path early saves little, as its camera ray is already paid for, and it breaks up
// the strata of later bounces. These values gave the least variance times rays, indoors and out.
func (p *path) rouletteThreshold() float32 { return 0.1 * f32.Clamp(float32(p.roughDepth), 2, 4) }

// survivesRoulette ends dim paths at random after a vertex, and scales up the survivors to make up for them.
//
// It goes by the brightest wavelength. A saturated colour leaves most of them dark, and a mean would then end paths
// that are the whole of one colour channel, and make coloured fireflies of the rest.
func (p *path) survivesRoulette(v *vertex, u float32) bool {
	worth := 1 / p.rouletteThreshold()
	if v.hasCell() {
		worth = max(scatterWorth*v.cell.Scattered/p.pixelNoise, leastScatterWorth)
	}
	if v.isGuided() { // a ray has a low weight because the guide expects much of it
		worth *= max(v.guidedGain, 1)
	}
	probability := worth * p.throughput.Greatest()
	if probability >= 1 {
		return true
	}
	p.throughput = p.throughput.Scale(1 / probability)
	return u < probability
}

// The rest leaves a trail in a pilot render.

func (p *path) leavesTrail() bool { return feature.Compiled(feature.Learning) && p.trail != nil }

// closeStep notes how far the ray of the trail's last step has gone.
func (p *path) closeStep(found bool, v *vertex) {
	if p.trail.Open != 0 && found {
		p.trail.Steps[p.trail.Count-1].Distance = v.t
	}
	p.trail.Open = 0
}

// takesStep reports whether a shaded vertex is to be the trail's next step.
func (p *path) takesStep(v *vertex) bool {
	return p.leavesTrail() && v.isLearned() && p.trail.Count < film.TrailSteps
}

// beginStep notes a vertex and its scattered ray, before its light sample has been added.
func (p *path) beginStep(v *vertex, uLight vec.Vec4, s *bsdf.Sample, scattered bool) {
	step := &p.trail.Steps[p.trail.Count]
	step.P, step.N, step.Wi, step.Distance, step.Share = v.surface.P, v.ng, s.Wi, f32.Far, v.roughShare
	step.ULight = uLight.XYZ()
	step.Arriving, step.Before = p.throughput.Mean(), p.radiance.Mean()
	if scattered && !s.Mirrored {
		step.PDF, step.Leaving = s.PDF, p.throughput.Mul(s.Weight).Mean()
	}
}

// endStep notes what the light sample has added.
func (p *path) endStep() {
	p.trail.Steps[p.trail.Count].After = p.radiance.Mean()
	p.trail.Count, p.trail.Open = p.trail.Count+1, 1
}
