package path

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/manifold"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// This file traces chains. Each is walked by a copy of the path, so it meets volumes, alpha and dispersion
// exactly as a scattered ray would.

// solution is a chain that has been walked.
type solution struct {
	wi              vec.Vec3 // its first direction
	links, vertices uint32   // the latter counts smooth sheets too
	rough           bool     // whether any link is
	reflections     uint32   // see [search]
	fresnel         float32  // a rough estimate of its throughput
	blocked         bool     // whether its last ray ends well short of the target
	aim             manifold.Aim
}

// maxVertices bounds [solution.vertices].
const maxVertices = 32

// equals reports whether two chains that hit their target are the same one.
func (s *solution) equals(other *solution) bool {
	apart := s.wi.Add(s.aim.Step).Sub(other.wi.Add(other.aim.Step)).Length()
	return s.links == other.links && apart <= s.aim.Uncertainty+other.aim.Uncertainty
}

// solve turns a seed direction until its chain hits the target, by a damped Newton's method.
func (p *path) solve(job *Job, query *trace.Query, v *vertex, s *search, wi vec.Vec3, maxWalks uint32, best *solution) bool {
	const (
		longestStep  = 0.5 // radians
		leastDamping = 1.0 / 8
	)
	damping := float32(1)
	for range maxWalks {
		next := solution{wi: wi, reflections: s.reflections, fresnel: 1}
		walked := p.walk(job, query, v, s, &next)
		switch {
		case walked && next.aim.Hit:
			*best = next
			return true
		case walked && (best.links == 0 || next.aim.Miss < best.aim.Miss):
			*best, damping = next, min(2*damping, 1)
		case damping <= leastDamping || best.links == 0 && next.aim.Step == (vec.Vec3{}):
			return false
		case best.links == 0: // no walk has got through yet, but this one has a hint
			wi, damping = wi.Add(next.aim.Step).Normalize(), damping/2
			continue
		default:
			damping /= 2
		}
		wi = best.wi.Add(best.aim.Step.Scale(damping / max(best.aim.Step.Length()/longestStep, 1))).Normalize()
	}
	return false
}

// walk traces the chain that leaves v in the direction c.wi, and measures its aim. It ends at whatever is
// no clear glass. It reports false unless it has links, with just the reflections that the search asks for.
func (p *path) walk(job *Job, query *trace.Query, receiver *vertex, s *search, c *solution) bool {
	walker := *p
	if !walker.beginChain(receiver, s, c.wi) {
		return false
	}
	var beam manifold.Beam
	beam.Start(c.wi)
	var offset float32
	for ; c.vertices < maxVertices; c.vertices++ {
		var v vertex
		walker.tMax = s.reach(&walker, c.links)
		p.rays++
		if !walker.intersect(job, query, &v) {
			break
		}
		var at manifold.Interface
		kind := walker.meetGlass(job, query, &v, s, c.links, &at)
		if kind == noLink {
			c.blocked = s.target.Distant || v.t < 0.9*s.target.P.Sub(walker.ray.Origin).Length()-16*offset
			break
		}
		beam.Transfer(walker.ray.Direction, v.t, v.ng)
		wi, scattered := walker.ray.Direction, true
		if kind == facetLink {
			wi, scattered = beam.Scatter(&v.surface, &at, v.wo)
			c.rough, c.fresnel = c.rough || at.Facet.Rough(), c.fresnel*at.Facet.BareFresnel(v.wo.Dot(at.Patch.Normal))
		}
		if !scattered {
			if s.reflections == 0 && c.links == 0 { // under water, a seed towards a low sun is totally reflected
				c.aim.Step = v.ng.Scale(-0.5)
			}
			return false
		}
		walker.passGlass(&v, s, kind, wi)
		offset = v.surface.Offset
		if kind != sheetLink {
			c.links++
		}
	}
	if c.links == 0 || s.reflections>>c.links != 0 {
		return false
	}
	if !beam.Aim(c.wi, walker.ray, offset, &s.target, &c.aim) {
		c.aim.Step = vec.Vec3{}
		return false
	}
	return true
}

// chainRadiance walks a solution again. It returns the light along it, over the density of its target, for a
// [manifold.Aim.Spread] of 1.
func (p *path) chainRadiance(job *Job, query *trace.Query, receiver *vertex, s *search, c *solution) (none spectra.Sampled) {
	scene, walker := job.Scene, *p
	walker.beginChain(receiver, s, c.wi)
	radiance, links := spectra.Flat(1), uint32(0)
	p.rays += c.vertices + 1
	for i := uint32(0); radiance.Positive(); i++ {
		last := i == c.vertices
		if last {
			radiance = radiance.Mul(walker.aimAtTarget(scene, receiver, s))
		}
		var v vertex
		if walker.intersect(job, query, &v) == last {
			break
		}
		if walker.inside.Matters(&scene.World) {
			volumes, tMax, margin := walker.inside, walker.tMax, float32(0)
			if !last {
				tMax, margin = v.t, v.margin()
			}
			radiance = radiance.Mul(walker.mediaTransmittance(scene, query, &volumes, walker.ray, tMax, margin))
			walker.inside = volumes
		}
		if last {
			return radiance
		}

		var at manifold.Interface
		kind, wi := walker.meetGlass(job, query, &v, s, links, &at), walker.ray.Direction
		if kind == noLink {
			break
		}
		if kind != boundaryLink {
			var parameters bsdf.Parameters
			walker.describe(scene, &v, &parameters)
			if kind == facetLink {
				var b bsdf.BSDF
				b.Init(scene.Albedos, &parameters)
				scattered, cos, weight := at.Facet.Scatter(v.wo, at.Patch.Normal, v.ng)
				wi, radiance = scattered, radiance.Mul(b.FacetFresnel(&at.Facet, cos)).Scale(weight)
			} else {
				radiance = radiance.Mul(bsdf.Straight(scene.Albedos, &parameters, s.target.Delta))
			}
		}
		walker.passGlass(&v, s, kind, wi)
		if kind != sheetLink {
			links++
		}
	}
	return none
}

// aimAtTarget makes the last ray of a chain end exactly at the target. It returns the basic radiance from
// there, over the target's density.
func (p *path) aimAtTarget(scene *Scene, receiver *vertex, s *search) spectra.Sampled {
	var incident light.Sample
	s.target.Emit(&scene.World, receiver.surface.P, p.ray, &p.wavelengths, &incident)
	radiance := incident.Radiance.Scale(1 / max(incident.PDF, 1/f32.Far))
	if s.target.Distant {
		p.ray.Direction = incident.Wi
		return radiance
	}
	toEnd := incident.End.Sub(p.ray.Origin)
	p.tMax = max(toEnd.Length(), 1/f32.Far)
	p.ray.Direction = toEnd.Scale(1 / p.tMax)
	return radiance.Scale(1 / f32.Sqr(p.inside.IOR()))
}

// beginChain sends the path off from a receiver, and reports whether that can be lit from the direction wi.
func (p *path) beginChain(receiver *vertex, s *search, wi vec.Vec3) bool {
	v := *receiver
	transmitted := v.isBehind(wi)
	if transmitted && !s.receiver.TwoSided || v.inWedge(wi, transmitted) && s.lift == (vec.Vec3{}) {
		return false
	}
	if transmitted {
		var boundary bsdf.Interface
		p.describeInterface(&v, &boundary)
	}
	p.depth, p.onlyClearGlass, p.appearance.pending = p.depth+1, false, false
	p.leave(&v, wi, transmitted)
	if !transmitted && s.lift != (vec.Vec3{}) {
		p.ray.Origin = v.origin(v.ng).Add(s.lift)
	}
	return true
}

// reach returns how far the next ray of a chain may go. Once its reflections are done, it stops where it
// passes a target that is ahead of it, or it would go on through the far side of a bulb.
func (s *search) reach(p *path, links uint32) float32 {
	toTarget := s.target.P.Sub(p.ray.Origin)
	t := toTarget.Dot(p.ray.Direction)
	switch {
	case s.target.Distant || s.reflections>>links != 0 || t < 0.5*toTarget.Length():
		return f32.Far
	case s.target.Delta:
		return t
	default:
		return 1.002 * t // glass may lie right on an emitter
	}
}

// linkKind is what a chain does at a surface.
type linkKind uint32

const (
	noLink       linkKind = iota // it ends
	sheetLink                    // it goes straight through a sheet, as a shadow ray would
	boundaryLink                 // it passes a boundary that is no interface
	facetLink                    // it is refracted or reflected
)

// meetGlass decides what a chain does at v, after so many links. For a facet, it describes the interface.
func (p *path) meetGlass(job *Job, query *trace.Query, v *vertex, s *search, links uint32, at *manifold.Interface) linkKind {
	world, features := &job.Scene.World, v.material.Features
	isSheet, reflects := features.Has(feature.ThinGlass) && !v.surface.IsShape(), s.reflections>>links&1 != 0
	switch {
	case isSheet && s.target.Delta: // see [trace.Shadow.Delta]
		return sheetLink
	case !isSheet && (!v.isRefractor() || links == maxLinks):
		return noLink
	case !isSheet && !v.isInterface(world, query, &p.inside):
		if reflects {
			return noLink
		}
		return boundaryLink
	case p.depth >= job.MaxDepth:
		return noLink
	case !v.isRefractor():
		return sheetLink
	}

	v.material.Patch(world.Table, &v.surface, v.ng, &at.Patch)
	if isSheet && bsdf.NewGGX(at.Patch.Roughness).Smooth() {
		return sheetLink
	}
	var boundary bsdf.Interface
	features, at.Ng = p.describeInterface(v, &boundary), v.ng
	u := p.sampler.Keyed(p.dimension(forFacet))
	isClear := at.Patch.Roughness < bsdf.ClearRoughness && links < maxLinks
	if !isClear || !at.Facet.Sample(features, at.Patch.Roughness, &boundary, reflects, vec.V2(u.At(0, 0), u.At(0, 1))) {
		return noLink
	}
	return facetLink
}

// passGlass sends a chain on from v.
func (p *path) passGlass(v *vertex, s *search, kind linkKind, wi vec.Vec3) {
	if kind == facetLink || kind == sheetLink && !s.target.Delta {
		p.depth++
	}
	p.leave(v, wi, wi.Dot(v.ng) < 0)
}
