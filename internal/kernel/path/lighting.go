package path

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// Light reaches a vertex by two strategies: a sample of the lights, and the scattered ray. Each is
// weighed against the other by multiple importance sampling (Veach 1997).

// Strategy selects between the two. All give the same image, which tests rely on.
type Strategy uint32

// The strategies. What only one of the two can find is always left to it.
const (
	Combined Strategy = iota
	LightsOnly
	ScatterOnly
)

// weigh returns the weight of a sample that one of the two strategies drew with density pdf.
func (p *path) weigh(drawnBy Strategy, pdf, other float32) float32 {
	switch {
	case p.strategy == Combined:
		return sample.PowerHeuristic(pdf, other)
	case p.strategy == drawnBy || other == 0:
		return 1
	default:
		return 0
	}
}

func (p *path) receiver() light.Receiver {
	if p.midair() {
		return light.Receiver{P: p.surface.P, Midair: true}
	}
	return light.Receiver{P: p.surface.P, N: p.parameters.Side, TwoSided: p.material.Features.Has(feature.Transmission)}
}

// addDirectLight samples the lights at the current vertex, after which so many events are left.
func (p *path) addDirectLight(scene *Scene, query *trace.Query, eventsLeft uint32) {
	var in light.Incident
	receiver := p.receiver()
	if !scene.Lights.Sample(&scene.World, &receiver, &p.wavelengths, p.sampler.Next4(), &in) {
		return
	}
	side, far := receiver.N, !p.midair() && in.Wi.Dot(receiver.N) <= 0
	if far {
		if side = side.Neg(); !receiver.TwoSided {
			return
		}
	}
	value, pdf := p.response(in.Wi, far, in.Singular)
	if value.Greatest() <= 0 {
		return
	}

	shadow := trace.Shadow{
		Ray: geometry.Ray{Origin: p.surface.Leave(side), Direction: in.Wi}, Reach: f32.Far,
		U: p.sampler.NextKeyed(), Sheets: eventsLeft, Singular: in.Singular,
	}
	if !in.Distant {
		shadow.Ray.Direction, shadow.Reach = in.End.Sub(shadow.Ray.Origin), 1
	}
	p.rays++
	if value = value.Mul(shadow.Transmittance(query, &scene.World, scene.Albedos, &p.wavelengths)); value.Greatest() <= 0 {
		return
	}
	if scene.Features.Has(feature.Volumes) {
		value = value.Mul(p.through(scene, query, &shadow, far))
	}
	weight := 1 / in.PDF
	if !in.Singular {
		weight *= p.weigh(LightsOnly, in.PDF, pdf)
	}
	p.add(value.Mul(in.Radiance).Scale(weight))
}

// response returns what the current vertex scatters of a light from its near or its far side, and the
// density with which it would scatter a ray that way.
func (p *path) response(wi vec.Vec3, far, singular bool) (value spectra.Sampled, pdf float32) {
	side := bsdf.Reflected
	switch {
	case p.midair():
		pdf = p.phase(wi)
		return vec.Splat4(pdf), pdf
	case far && singular && p.previousPDF > 0 && !p.surface.IsShape():
		side = bsdf.Diffused // the previous vertex's shadow rays have taken the rest straight through
	case far:
		side = bsdf.Transmitted
	}
	return p.bsdf.Eval(wi, side)
}

// addEmission adds the light of the surface that the ray has met.
func (p *path) addEmission(scene *Scene) {
	emitted := p.material.Emitted(scene.World.Table, &p.surface, p.ray.Direction, &p.wavelengths)
	if p.previousPDF > 0 && emitted.Greatest() > 0 && p.material.Features.Has(feature.EmissiveSurfaces) && !p.surface.IsShape() {
		other := scene.Lights.SurfacePDF(&p.previous, &p.surface, p.ray.Direction)
		emitted = emitted.Scale(p.weigh(ScatterOnly, p.previousPDF, other))
	}
	p.add(emitted.Scale(1 / f32.Sqr(p.inside.IOR())))
}

// addEnvironment adds the light of a ray that has left the scene.
func (p *path) addEnvironment(scene *Scene) {
	if scene.Lights.Environment.Empty() {
		return
	}
	table := scene.World.Table
	emitted, other := scene.Lights.Environment.In(table).Radiance(table, p.ray.Direction, &p.wavelengths)
	p.addDistant(scene, emitted, other, 0)
	if scene.Features.Has(feature.Sky) && !scene.Lights.Disc.Empty() {
		emitted, other = scene.Lights.Disc.In(table).Radiance(table, p.ray.Direction, &p.wavelengths)
		p.addDistant(scene, emitted, other, scene.Lights.DiscSource)
	}
}

// addDistant adds the light of one distant source, which sampling it finds with the density other.
func (p *path) addDistant(scene *Scene, emitted spectra.Sampled, other float32, source uint32) {
	if p.previousPDF > 0 && other > 0 {
		emitted = emitted.Scale(p.weigh(ScatterOnly, p.previousPDF, other*scene.Lights.Chance(&p.previous, source)))
	}
	p.add(emitted)
}

func (p *path) add(radiance spectra.Sampled) { p.radiance = p.radiance.Add(p.throughput.Mul(radiance)) }
