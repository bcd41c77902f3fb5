package path

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
	"github.com/metatron-render/metatron/internal/kernel/volume"
)

// path is the state of one path. It is reused, so that nothing is cleared between samples.
//
// What it gathers is radiance over the square of the index of refraction, which refraction keeps.
type path struct {
	sampler     sample.Sampler
	wavelengths spectra.Wavelengths
	radiance    spectra.Sampled // gathered so far
	throughput  spectra.Sampled
	rays        uint32
	strategy    Strategy

	ray   geometry.Ray
	reach float32

	// The last vertex that could have found the ray's end by sampling a light, and the density with
	// which it scattered the ray instead. That is 0 if there is no such vertex.
	previous    light.Receiver
	previousPDF float32

	// The current vertex.
	inMedium   bool // if so, only surface.P is set
	hit        geometry.Hit
	surface    geometry.Surface
	material   *material.Material
	parameters bsdf.Parameters
	bsdf       bsdf.BSDF

	inside, beyond volume.Stack    // the volumes on the two sides of a boundary
	hero           float32         // picks the wavelength that steers it in media, and survives dispersion
	odds           spectra.Sampled // see [medium.Beam]
	single         bool            // whether only that one is left
}

// maxCrossings bounds how many boundaries that are no interface a path may pass.
const maxCrossings = 1024

// follow gathers the light along the camera ray. It reports whether that reaches the job's background,
// of which the throughput then shows.
func (p *path) follow(job *Job, query *trace.Query) bool {
	scene := job.Scene
	for depth, crossings := uint32(0), uint32(0); crossings < maxCrossings; {
		p.rays++
		found := trace.Closest(query, &scene.World, p.ray, p.reach, depth == 0, p.sampler.NextKeyed(), &p.hit)
		if found {
			p.arrive(scene)
		}
		p.inMedium = scene.Features.Has(feature.Volumes) && p.travel(scene, query, found)

		switch {
		case p.midair():
		case !found && depth == 0 && job.HasBackground != 0:
			return true
		case !found:
			p.addEnvironment(scene)
			return false
		default:
			if p.material.Emits(p.hit.Back) {
				p.addEmission(scene)
			}
			if p.material.Features.Has(feature.Volumes) && !p.meetBoundary(scene, query) {
				crossings++
				continue
			}
		}
		if depth == job.MaxDepth {
			break
		}
		depth++

		if p.midair() || p.shade(scene) {
			p.addDirectLight(scene, query, job.MaxDepth-depth)
		}
		u := p.sampler.Next4()
		if !p.scatter(u.XY(), u.Z) || !p.survives(u.W) {
			break
		}
	}
	return false
}

// arrive moves to the surface of p.hit.
func (p *path) arrive(scene *Scene) {
	p.surface.Locate(&scene.World, &p.hit)
	if p.surface.IsShape() {
		p.surface.PlaceAt(scene.World.Table, p.ray.At(p.hit.T))
		p.hit.Back = p.surface.N.Dot(p.ray.Direction) > 0
	} else {
		p.surface.Place()
	}
	p.material = material.Of(&scene.World, &p.surface)
	p.parameters.Wo, p.parameters.Side = p.ray.Direction.Neg(), p.surface.N
	if p.hit.Back {
		p.parameters.Side = p.surface.N.Neg()
	}
}

// shade sets up the BSDF there, and reports whether it is rough enough for lights to be sampled.
func (p *path) shade(scene *Scene) bool {
	p.setInterface()
	p.material.Shade(scene.World.Table, &p.surface, &p.wavelengths, &p.parameters)
	p.bsdf.Init(scene.Albedos, &p.parameters)
	return p.bsdf.Rough()
}

// scatter sends the ray on in a direction from the BSDF, and reports whether there is one.
//
// A shading normal can send it into the triangle. It then meets the surface again and scatters once
// more, as it would among real bumps, and no energy is lost.
func (p *path) scatter(u vec.Vec2, pick float32) bool {
	if p.midair() {
		p.turn(u)
		return true
	}
	var s bsdf.Scatter
	if !p.bsdf.Sample(u, pick, &s) {
		return false
	}
	p.throughput = p.throughput.Mul(s.Weight)
	if !s.Straight || p.surface.IsShape() { // a shape stops shadow rays
		p.previous, p.previousPDF = p.receiver(), s.PDF
	}
	side := p.parameters.Side
	if s.Through {
		side = side.Neg()
		p.cross()
	}
	p.ray, p.reach = geometry.Ray{Origin: p.surface.Leave(side), Direction: s.Wi}, f32.Far
	return true
}

// faint is the throughput below which roulette starts. An early end saves little, as the camera ray is
// already paid for, and it breaks up the strata of later bounces. Noise times rays is least from about
// 0.15 to 0.25, indoors and out.
const faint = 0.2

// survives plays Russian roulette: it ends dim paths at random, and makes up for them in the rest. The
// chance follows the root mean square of the throughput, as the noise that the path can add does.
func (p *path) survives(u float32) bool {
	square := p.throughput.Dot(p.throughput) * (1 / (4 * faint * faint))
	if square >= 1 {
		return true
	}
	chance := f32.Sqrt(square)
	p.throughput = p.throughput.Scale(1 / chance)
	return u < chance
}
