package path

import (
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/f32"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
	"github.com/metatron-render/metatron/internal/kernel/vec"
)

// path is the state of one path. It is reused, so that nothing is cleared between samples.
type path struct {
	sampler     sample.Sampler
	wavelengths spectra.Wavelengths
	radiance    spectra.Sampled // gathered so far
	throughput  spectra.Sampled
	rays        uint32

	ray   geometry.Ray
	reach float32

	// The last vertex. Its receiver and scatter last until the next one has weighed its emission.
	surface    geometry.Surface
	parameters bsdf.Parameters
	bsdf       bsdf.BSDF
	receiver   light.Receiver
	scatter    bsdf.Scatter
}

// follow gathers the radiance along the camera ray in p.ray, and returns its alpha.
func (p *path) follow(job *Job, query *trace.Query) float32 {
	scene := job.Scene
	p.radiance, p.throughput, p.scatter.PDF = vec.Vec4{}, vec.Splat4(1), 0
	var hit geometry.Hit
	for depth := uint32(0); ; depth++ {
		p.rays++
		if !trace.Closest(query, &scene.World, p.ray, p.reach, depth == 0, p.sampler.NextKeyed(), &hit) {
			if depth == 0 && job.Transparent != 0 {
				return 0
			}
			p.addEnvironment(scene)
			break
		}
		p.surface.Locate(&scene.World, &hit)
		p.surface.Place()
		surfaceMaterial := material.Of(&scene.World, &p.surface)

		if surfaceMaterial.Emits(hit.Back) {
			p.addEmission(scene, surfaceMaterial)
		}
		if depth == job.MaxDepth {
			break
		}

		p.shade(scene, surfaceMaterial, hit.Back)
		if p.bsdf.Rough() {
			p.addDirectLight(scene, query)
		}

		u := p.sampler.Next4()
		if !p.bsdf.Sample(u.XY(), u.Z, &p.scatter) {
			break
		}
		p.throughput = p.throughput.Mul(p.scatter.Weight)
		// A shading normal can send the ray into the triangle. It then meets the surface again and
		// scatters once more, as it would among real bumps, and no energy is lost.
		p.ray, p.reach = geometry.Ray{Origin: p.surface.Leave(p.parameters.Side), Direction: p.scatter.Wi}, f32.Far

		if !p.survives(depth, u.W) {
			break
		}
	}
	return 1
}

// shade sets up the BSDF at the surface that the ray has met.
func (p *path) shade(scene *Scene, m *material.Material, back bool) {
	p.parameters.Wo, p.parameters.Side = p.ray.Direction.Neg(), p.surface.N
	if back {
		p.parameters.Side = p.surface.N.Neg()
	}
	m.Shade(scene.World.Table, &p.surface, &p.wavelengths, &p.parameters)
	p.bsdf.Init(scene.Albedos, &p.parameters)
	p.receiver.P, p.receiver.N = p.surface.P, p.parameters.Side
}

// survives plays Russian roulette: it ends dim paths at random, and makes up for them in the rest.
func (p *path) survives(depth uint32, u float32) bool {
	chance := p.throughput.Greatest()
	if depth < 2 {
		chance *= 8 // the first bounces carry most of the light, and are stratified best
	}
	if chance >= 1 {
		return true
	}
	p.throughput = p.throughput.Scale(1 / chance)
	return u < chance
}
