package path

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
	"github.com/metatron-render/metatron/internal/kernel/volume"
)

// connection is a light sample whose visibility has yet to be tested.
type connection struct {
	shadow      trace.Shadow
	radiance    spectra.Sampled // f·cos θ·L·w/pdf: what the vertex scatters if nothing is in the way
	transmitted bool            // whether the light is on the far side of the surface
	lift        float32         // see [vertex.liftShare]
	inWedge     bool            // whether the light is below the triangle, so that only a lifted ray can reach it
	fromScene   bool            // whether it is one of the scene's surfaces or media

	glow     res.Tag[geometry.Material] // see [light.Sample.Glow]
	instance uint32
}

// lightSample is a point on a light, and how it was drawn.
type lightSample struct {
	incident light.Sample
	u        vec.Vec4 // its random numbers,
	density  float32  // and their density, times the probability of taking a light sample at all
	found    bool
}

// sampleLight draws a point on a light for a vertex, which need not have been shaded. [path.connect] finishes the sample.
func (p *path) sampleLight(scene *Scene, v *vertex, l *lightSample) {
	l.u, l.density = p.draw(forLight), 1
	if v.hasCell() {
		l.u, l.density = v.cell.Light.Warp(l.u)
	}
	survival := p.lightSurvival(v)
	l.density *= survival
	if l.u.W < survival && (v.inMedium() || v.material.Traits&material.OnlyDelta == 0) {
		receiver := v.receiver()
		l.found = scene.Lights.Begin(&scene.World, &receiver, &p.wavelengths, l.u, &l.incident)
	}
}

// connect joins a shaded vertex to a light sample whose random numbers had the given density, and reports
// whether that can contribute.
func (p *path) connect(job *Job, v *vertex, b *bsdf.BSDF, s *light.Sample, density float32, c *connection) bool {
	if !s.Finish(&p.wavelengths) {
		return false
	}
	scene, receiver := job.Scene, v.receiver()
	side := bsdf.Reflected
	c.transmitted = v.isBehind(s.Wi)
	switch {
	case !c.transmitted:
		c.lift = v.liftShare(s.Wi, s.Delta || s.PDF > mirroredPDF)
	case !receiver.TwoSided:
		return false
	case s.Delta && p.previousPDF > 0 && !v.surface.IsShape():
		side = bsdf.Diffused // the previous vertex's shadow ray has taken the rest straight through
	default:
		side = bsdf.Transmitted
	}
	c.inWedge = v.inWedge(s.Wi, c.transmitted)
	if c.inWedge && c.lift == 0 || s.Delta && !receiver.Faces(s.Wi) {
		return false
	}
	f, bsdfPDF := v.eval(b, s.Wi, side)
	if !f.Positive() {
		return false
	}
	if c.inWedge {
		bsdfPDF = mirroredPDF
	}
	weight := 1 / (s.PDF * density)
	if !s.Delta {
		learned := v.isLearned() && !c.inWedge && s.Glow.Empty() // a medium weighs its own glow
		weight *= job.Strategy.misWeight(LightsOnly, s.PDF, bsdfPDF, learned)
	}
	if c.transmitted && p.chain.passes(v) {
		weight *= 1 - b.FacetShare(s.Wi, f)*p.chain.takenThroughRoughLink(job, scene.Lights.Concentration(p.chain.receiver, s))
	}
	c.radiance, c.fromScene = f.Mul(s.Radiance).Scale(weight), !s.Distant && !s.Delta
	c.glow, c.instance = s.Glow, s.Instance

	origin := v.origin(s.Wi)
	if c.inWedge {
		origin = v.origin(v.ng)
	}
	aimShadow(origin, s, job.MaxDepth-p.depth-1, &c.shadow)
	return true
}

// aimShadow sets up the shadow ray to a light sample, for a path that has so many events left.
func aimShadow(origin vec.Vec3, s *light.Sample, eventsLeft uint32, shadow *trace.Shadow) {
	shadow.Ray, shadow.TMax = geometry.Ray{Origin: origin, Direction: s.Wi}, f32.Far
	if !s.Distant {
		shadow.Ray.Direction, shadow.TMax = s.End.Sub(origin), 1
	}
	shadow.MaxSheets, shadow.Delta = eventsLeft, s.Delta
}

// addDirectLight traces the shadow ray of a connection from v, and adds the light that gets through.
func (p *path) addDirectLight(job *Job, query *trace.Query, v *vertex, c *connection) {
	if v.catchesShadows() && !c.fromScene {
		p.catch.unoccluded = p.catch.unoccluded.Add(c.radiance)
	}
	c.shadow.Lift = v.shadowLift(c.lift)
	if c.inWedge && c.shadow.Lift == (vec.Vec3{}) {
		return
	}
	volumes := p.inside
	if c.transmitted && v.material.Features.Has(feature.Volumes) {
		volumes = v.beyond
	}
	transmittance := p.transmittance(job, query, &volumes, &c.shadow)
	if feature.Compiled(feature.Glows) && !c.glow.Empty() {
		if !volumes.IsFilledBy(c.glow, c.instance) {
			return
		}
		transmittance = transmittance.Scale(f32.Sqr(c.shadow.IOR)) // a blackbody's radiance in a medium is n² times as great
	}
	if transmittance.Positive() {
		p.add(job, c.radiance.Mul(transmittance), p.roughDepth+1)
	}
}

// transmittance returns the share of a light's basic radiance that arrives along a shadow ray, which starts
// inside the given volumes.
func (p *path) transmittance(job *Job, query *trace.Query, volumes *volume.Stack, shadow *trace.Shadow) (share spectra.Sampled) {
	if job.Features.Has(feature.Ground) && job.Ground.distance(shadow.Ray) < shadow.TMax {
		return share
	}
	p.rays++
	scene := job.Scene
	shadow.IOR = volumes.IOR()
	share = shadow.Transmittance(query, &scene.World, scene.Albedos, &p.wavelengths, p.sampler.Keyed(p.dimension(forShadowAlpha)))
	if !share.Positive() || !volumes.Matters(&scene.World) {
		return share
	}
	length := shadow.Ray.Direction.Length()
	ray, tMax := geometry.Ray{Origin: shadow.Ray.Origin, Direction: shadow.Ray.Direction.Scale(1 / length)}, float32(f32.Far)
	if shadow.TMax < f32.Far { // the light is in the same solid as the ray
		tMax, share = length, share.Scale(1/f32.Sqr(shadow.IOR))
	}
	return share.Mul(p.mediaTransmittance(scene, query, volumes, ray, tMax, 0))
}

// addEmission adds the light that the surface at v emits back along the ray.
func (p *path) addEmission(job *Job, v *vertex) {
	if !v.material.Emits(v.back) {
		return
	}
	scene := job.Scene
	emission := v.material.EmissionAt(scene.World.Table, &v.surface)
	if v.material.Features.Has(feature.Unlit) && p.appearance.isPending() {
		v.albedo = emission.RGB
	}
	emitted := v.material.Radiance(scene.World.Table, &v.surface, emission, v.wo, &p.wavelengths)
	isLight := v.material.Features.Has(feature.EmissiveSurfaces)
	if isLight && p.previousPDF > 0 && emitted.Positive() {
		lightPDF := scene.Lights.SurfacePDF(scene.World.Table, &p.previous, &v.surface, p.ray.Direction)
		emitted = emitted.Scale(job.Strategy.misWeight(ScatterOnly, p.previousPDF, lightPDF, p.previousLearned))
	}
	if isLight && p.chain.hasLinks() {
		concentration, straight := scene.Lights.SurfaceConcentration(p.chain.receiver, &v.surface, v.material), v.surface.P.Sub(p.chain.receiver)
		dilution := p.chain.beam.CrossSection(p.ray.Direction, v.t) / max(straight.Dot(straight), 1/f32.Far)
		emitted = emitted.Scale(1 - p.chain.taken(job, concentration, dilution))
	}
	p.add(job, emitted.Scale(1/f32.Sqr(p.inside.IOR())), p.roughDepth)
}

// environment returns the light along the path's ray if that leaves the scene, with its MIS weight.
func (p *path) environment(job *Job) (radiance spectra.Sampled) {
	lights, table := &job.Scene.Lights, job.Scene.World.Table
	if lights.Environment.Empty() {
		return radiance
	}
	emitted, pdf := lights.Environment.In(table).Radiance(table, p.ray.Direction, &p.wavelengths)
	radiance = emitted.Scale(p.distantWeight(job, 0, pdf))
	if job.Scene.Features.Has(feature.Sky) && !lights.Disc.Empty() {
		emitted, pdf = lights.Disc.In(table).Radiance(table, p.ray.Direction, &p.wavelengths)
		radiance = radiance.Add(emitted.Scale(p.distantWeight(job, lights.DiscSource, pdf)))
	}
	return radiance
}

// distantWeight returns the MIS weight of a distant source, which samples the ray's direction with density pdf.
func (p *path) distantWeight(job *Job, source uint32, pdf float32) float32 {
	weight := float32(1)
	if p.previousPDF > 0 && pdf > 0 {
		weight = job.Strategy.misWeight(ScatterOnly, p.previousPDF, pdf*job.Scene.Lights.PMF(&p.previous, source), p.previousLearned)
	}
	if p.chain.hasLinks() {
		weight *= 1 - p.chain.taken(job, light.DistantConcentration(pdf), p.chain.beam.SolidAngle(p.ray.Direction))
	}
	return weight
}

// add takes in radiance that leaves the end of the path's ray. roughDepth is the number of events on its way
// to the camera, up to the last one at a rough surface. Light with more than one is indirect, so lamps that
// are seen directly, in a mirror or through glass are never clamped, and neither is the light that they cast.
func (p *path) add(job *Job, radiance spectra.Sampled, roughDepth uint32) {
	contribution := p.throughput.Mul(radiance)
	if job.Features.Has(feature.IndirectClamp) && roughDepth > 1 {
		if mean := contribution.Mean(); mean > job.IndirectClamp {
			contribution = contribution.Scale(job.IndirectClamp / mean)
		}
	}
	p.radiance = p.radiance.Add(contribution)
}
