package path

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
	"github.com/metatron-render/metatron/internal/kernel/volume"
)

// path is the state that crosses a bounce. Everything else is local to [path.extend], which keeps it
// out of a GPU's registers between bounces.
//
// It accumulates basic radiance L/n², which is invariant under refraction.
type path struct {
	sampler     sample.Sampler
	wavelengths spectra.Wavelengths
	radiance    spectra.Sampled
	throughput  spectra.Sampled

	ray  geometry.Ray
	tMax float32

	depth     uint32 // scattering events so far
	crossings uint32 // boundaries passed that were no interface, and so no event
	rays      uint32 // for the statistics; shadow rays count too

	// For multiple importance sampling: the last vertex that could have found the end of the ray by
	// sampling a light, and the density with which it scattered the ray. That is 0 if there is none.
	previous        light.Receiver
	previousPDF     float32
	previousLearned bool // see [learnedWeight]

	inside        volume.Stack    // the volumes around the ray's origin
	uHero         float32         // picks the hero wavelength, which steers the path in media and prisms
	pdfRatios     spectra.Sampled // see [medium.Beam]
	monochromatic bool            // whether dispersion has left only the hero wavelength

	onlyClearGlass bool   // whether every event so far was at clear glass, on the way through it
	roughDepth     uint32 // the events since the first one at a rough surface, that one included

	chain      chain       // with feature.Caustics
	pixelNoise float32     // with a guide; see [guide.Block]
	trail      *film.Trail // in a pilot render
	appearance appearance  // with feature.Guides
	catch      shadowCatch // with feature.Ground
}

// maxCrossings bounds [path.crossings].
const maxCrossings = 1024

// fate is what has become of a path.
type fate uint32

const (
	ended fate = iota
	// reachedBackground is the end of a path that shows the job's background, which is yet to be added.
	reachedBackground
	alive
	atVertex // within a turn of the loop: it has a vertex at which to scatter
	unborn   // in a [Slot]: it has yet to start
)

// extend is one turn of the path loop: it traces the path's ray, gathers the light at its end, and scatters.
// A [Stream] or a [Slot] takes these same steps as separate passes over many paths.
func (p *path) extend(job *Job, query *trace.Query) fate {
	var v vertex
	if state := p.findVertex(job, query, &v); state != atVertex {
		return state
	}
	p.forgetRay()
	var throughGlass arrival
	if job.Features.Has(feature.Caustics) {
		p.searchThroughGlass(job, query, &v, &throughGlass)
	}
	// The light is sampled before the BSDF is built, so that on a GPU the BSDF takes no registers meanwhile.
	var l lightSample
	v.findCell(job)
	p.sampleLight(job.Scene, &v, &l)
	var s scattering
	if !p.scatter(job, &v, &l, &throughGlass, &s) {
		return ended
	}
	return p.depart(job, query, &v, &s)
}

// findVertex traces the path's ray to a surface or to a point in a medium, and adds the light that is emitted there.
func (p *path) findVertex(job *Job, query *trace.Query, v *vertex) fate {
	world := &job.Scene.World
	found := p.intersect(job, query, v)
	if p.leavesTrail() {
		p.closeStep(found, v)
	}
	if p.inside.Matters(world) {
		p.crossMedia(job, query, found, v)
	}
	if !v.inMedium() {
		if !found {
			return p.escape(job)
		}
		if v.isGround() && p.isDirectView(job) {
			p.catchShadows(job, v)
		}
		if !feature.OnGPU() && p.roughDepth > 0 { // the rays of a pixel have parted, and miss the cache
			v.material.Prefetch(world.Table, &v.surface)
		}
		p.addEmission(job, v)
		if v.material.Features.Has(feature.Volumes) && !v.isInterface(world, query, &p.inside) {
			p.passThrough(v)
			return aliveIf(p.crossings < maxCrossings)
		}
	}
	if p.depth == job.MaxDepth && !p.appearance.isPending() {
		return ended
	}
	return atVertex
}

// scattering is all that a vertex needs its BSDF for. It is worked out before the shadow ray, so that the BSDF is
// dead by then.
type scattering struct {
	direct               connection
	next                 bsdf.Sample
	uRoulette            float32
	connected, scattered bool // whether direct and next are valid
}

// scatter shades a vertex, connects it to a light sample, and samples its BSDF. It reports false if the path has
// come this far only for its guides.
func (p *path) scatter(job *Job, v *vertex, l *lightSample, throughGlass *arrival, s *scattering) bool {
	var b bsdf.BSDF
	p.shade(job.Scene, v, &b)
	if p.appearance.isPending() {
		p.appearance.observe(v, p.depth)
		if p.depth == job.MaxDepth {
			return false
		}
	}
	if job.Features.Has(feature.Learning) {
		v.consultGuide(&b)
	}

	if feature.Compiled(feature.Caustics) && throughGlass.radiance.Positive() {
		p.addArrival(job, v, &b, throughGlass)
	}
	s.connected = l.found && (v.inMedium() || b.HasNonDelta()) && p.connect(job, v, &b, &l.incident, l.density, &s.direct)
	u := p.draw(forScattering)
	s.scattered, s.uRoulette = v.sample(&b, u.XY(), u.Z, &s.next), u.W
	if job.Features.Has(feature.Caustics) && s.scattered {
		p.chain.follow(v, &b, &s.next)
	}
	if p.takesStep(v) {
		p.beginStep(v, l.u, &s.next, s.scattered)
	}
	return true
}

// depart traces a vertex's shadow ray, and sends the path on if it survives Russian roulette.
func (p *path) depart(job *Job, query *trace.Query, v *vertex, s *scattering) fate {
	if s.connected {
		p.addDirectLight(job, query, v, &s.direct)
	}
	if p.takesStep(v) {
		p.endStep()
	}
	if !s.scattered {
		return ended
	}
	if job.Features.Has(feature.Caustics) {
		p.carryBeam(job, v, &s.next)
	}
	p.bounce(v, &s.next)
	if v.catchesShadows() {
		p.catch.unoccluded = p.catch.unoccluded.Add(p.throughput.Mul(p.environment(job)))
	}
	return aliveIf(p.survivesRoulette(v, s.uRoulette))
}

func aliveIf(goesOn bool) fate {
	if goesOn {
		return alive
	}
	return ended
}

// forgetRay clears what a path no longer needs once its ray has led to a vertex. A GPU's compiler cannot tell that
// those values are dead in a path that ends there, and would keep their registers.
func (p *path) forgetRay() {
	if !feature.OnGPU() {
		return
	}
	p.ray, p.tMax = geometry.Ray{}, 0
	if !feature.Compiled(feature.ThinGlass) { // a sheet passes the previous vertex on
		p.previous, p.previousPDF = light.Receiver{}, 0
	}
}

// escape ends a path whose ray has left the scene.
func (p *path) escape(job *Job) fate {
	if job.HasBackground != 0 && p.isDirectView(job) {
		return reachedBackground
	}
	p.add(job, p.environment(job), p.roughDepth)
	return ended
}

// bounce sends the path on from a vertex, in a direction that was sampled there.
func (p *path) bounce(v *vertex, s *bsdf.Sample) {
	p.depth++
	if p.roughDepth > 0 || !v.specular {
		p.roughDepth++
	}
	// Reflections inside a solid are on the way through it.
	p.onlyClearGlass = p.onlyClearGlass && s.Clear && (s.Transmitted || v.back && v.material.Features.Has(feature.SolidGlass))
	p.throughput = p.throughput.Mul(s.Weight)

	// The previous vertex's shadow rays go straight through a smooth sheet too, but not through a shape.
	if !s.Straight || v.surface.IsShape() {
		p.previous, p.previousPDF, p.previousLearned = v.receiver(), s.PDF, v.isLearned() && !s.Mirrored
	}
	p.leave(v, s.Wi, s.Transmitted)
}

// leave starts the path's next ray at a vertex.
func (p *path) leave(v *vertex, wi vec.Vec3, transmitted bool) {
	if transmitted {
		p.enterFarSide(v)
	}
	p.ray, p.tMax = geometry.Ray{Origin: v.origin(wi), Direction: wi}, f32.Far
}
