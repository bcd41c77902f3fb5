package path

import (
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/f32"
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
	return light.Receiver{P: p.surface.P, N: p.parameters.Side, TwoSided: p.material.Features.Has(feature.Transmission)}
}

// addDirectLight samples the lights at the current vertex, after which so many events are left.
func (p *path) addDirectLight(scene *Scene, query *trace.Query, eventsLeft uint32) {
	var in light.Incident
	receiver := p.receiver()
	if !scene.Lights.Sample(&scene.World, &receiver, &p.wavelengths, p.sampler.Next4(), &in) {
		return
	}
	side, normal := bsdf.Reflected, receiver.N
	if in.Wi.Dot(normal) <= 0 {
		if !receiver.TwoSided {
			return
		}
		side, normal = bsdf.Transmitted, normal.Neg()
		if in.Singular && p.previousPDF > 0 && !p.surface.IsShape() {
			side = bsdf.Diffused // the previous vertex's shadow rays have taken the rest straight through
		}
	}
	value, pdf := p.bsdf.Eval(in.Wi, side)
	if value.Greatest() <= 0 {
		return
	}

	shadow := trace.Shadow{
		Ray: geometry.Ray{Origin: p.surface.Leave(normal), Direction: in.Wi}, Reach: f32.Far,
		U: p.sampler.NextKeyed(), Sheets: eventsLeft, Singular: in.Singular,
	}
	if !in.Distant {
		shadow.Ray.Direction, shadow.Reach = in.End.Sub(shadow.Ray.Origin), 1
		if scene.Features.Has(feature.Volumes) {
			value = value.Mul(p.through(scene, side != bsdf.Reflected, shadow.Ray.Direction.Length()))
		}
	}
	weight := 1 / in.PDF
	if !in.Singular {
		weight *= p.weigh(LightsOnly, in.PDF, pdf)
	}
	p.rays++
	p.add(value.Mul(in.Radiance).Scale(weight).Mul(shadow.Transmittance(query, &scene.World, scene.Albedos, &p.wavelengths)))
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
	environment := scene.Lights.Environment.In(scene.World.Table)
	emitted, other := environment.Radiance(scene.World.Table, p.ray.Direction, &p.wavelengths)
	if p.previousPDF > 0 && other > 0 {
		emitted = emitted.Scale(p.weigh(ScatterOnly, p.previousPDF, other*scene.Lights.EnvironmentChance(&p.previous)))
	}
	p.add(emitted)
}

func (p *path) add(radiance spectra.Sampled) { p.radiance = p.radiance.Add(p.throughput.Mul(radiance)) }
