package path

import (
	"github.com/metatron-render/metatron/internal/kernel/f32"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// Light reaches a vertex by two strategies: a sample of the lights, and the scattered ray. Each is
// weighed against the other by multiple importance sampling (Veach 1997).

// addDirectLight samples the lights at the current vertex.
func (p *path) addDirectLight(scene *Scene, query *trace.Query) {
	var in light.Incident
	if !scene.Lights.Sample(&scene.World, &p.receiver, &p.wavelengths, p.sampler.Next4(), &in) {
		return
	}
	value, pdf := p.bsdf.Eval(in.Wi)
	if value.Greatest() <= 0 || in.Wi.Dot(p.receiver.N) <= 0 {
		return
	}
	shadow, reach := geometry.Ray{Origin: p.surface.Leave(p.receiver.N), Direction: in.Wi}, float32(f32.Far)
	if !in.Distant {
		shadow.Direction, reach = in.End.Sub(shadow.Origin), 1
	}
	p.rays++
	if trace.Occluded(query, &scene.World, shadow, reach, p.sampler.NextKeyed()) {
		return
	}
	weight := 1 / in.PDF
	if !in.Singular {
		weight *= sample.PowerHeuristic(in.PDF, pdf)
	}
	p.add(value.Mul(in.Radiance).Scale(weight))
}

// addEmission adds the light of the surface that the ray has met.
func (p *path) addEmission(scene *Scene, m *material.Material) {
	emitted := m.Emitted(scene.World.Table, &p.surface, &p.wavelengths)
	if p.scatter.PDF > 0 && emitted.Greatest() > 0 {
		other := scene.Lights.SurfacePDF(&p.receiver, &p.surface, p.ray.Direction)
		emitted = emitted.Scale(sample.PowerHeuristic(p.scatter.PDF, other))
	}
	p.add(emitted)
}

// addEnvironment adds the light of a ray that has left the scene.
func (p *path) addEnvironment(scene *Scene) {
	if scene.Lights.Environment.Empty() {
		return
	}
	environment := scene.Lights.Environment.In(scene.World.Table)
	emitted, other := environment.Radiance(scene.World.Table, p.ray.Direction, &p.wavelengths)
	if p.scatter.PDF > 0 && other > 0 {
		emitted = emitted.Scale(sample.PowerHeuristic(p.scatter.PDF, other*scene.Lights.EnvironmentChance(&p.receiver)))
	}
	p.add(emitted)
}

func (p *path) add(radiance spectra.Sampled) { p.radiance = p.radiance.Add(p.throughput.Mul(radiance)) }
