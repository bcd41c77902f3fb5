package path

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// A vertex searches for the chains to one point of a small light in three ways, which never find the same one.
//
// The first starts from the straight line, as manifold next-event estimation does (Hanika et al. 2015). It
// has no noise, and finds nearly all the light through a window or a bulb. The others start from random
// directions, and divide by the probability of the chain that they find. That is estimated without bias by
// counting the trials until it is found again (Zeltner et al., "Specular Manifold Sampling", 2020).

// searchKind is one of the three.
type searchKind uint32

const (
	straightSearch  searchKind = iota
	refractedSearch            // for any other chain of transmissions
	reflectedSearch            // for a chain with reflections

	searchKinds
)

// maxWalks bounds the iterations from one seed. A random one that is slow to converge mostly leads nowhere.
func (k searchKind) maxWalks() uint32 {
	if k == straightSearch {
		return 14
	}
	return 8
}

// maxTrials bounds the count of trials. A chain that fewer than one seed in this many leads to is too dark.
const maxTrials = 512

// search is what stays fixed while a chain is solved for.
type search struct {
	target      light.Target
	receiver    light.Receiver
	lift        vec.Vec3 // of the first ray; see [geometry.Surface.Lift]
	straight    vec.Vec3 // the direction of the target
	crosses     bool     // whether there may be glass on that line
	reflections uint32   // a bit for each link that reflects
}

// arrival is the light that a vertex has found through glass. The search comes before shading, so that no
// BSDF is live during it.
type arrival struct {
	wi       vec.Vec3
	radiance spectra.Sampled // over the probability of having found it
	density  float32         // see [Strategy.searchDensity]
	caustic  bool            // whether it came from a random seed
}

// searchThroughGlass looks for the light that reaches a vertex along chains, and fills in a zero arrival if there
// is any. Of the chains that it finds, it keeps one by weighted reservoir sampling.
func (p *path) searchThroughGlass(job *Job, query *trace.Query, v *vertex, a *arrival) {
	const typicalPDF = 0.25 // of a rough surface
	var s search
	if p.depth == job.MaxDepth || !p.chain.mayStartAt(v) || !p.beginSearch(job, query, v, &s) {
		return
	}
	u, random := p.sampler.Get4D(p.dimension(forSearch)), p.sampler.Stream(p.dimension(forTrials), 0)
	solidAngle := job.Scene.Refractors.SolidAngle(&s.receiver, u.W)
	var straight, kept solution
	var total, scale float32
	for kind := range searchKinds {
		probability := p.searchProbability(kind, &s, solidAngle, straight.links > 0)
		if u.X >= probability || job.Strategy.searchDensity(s.target.Concentration, 1, kind == reflectedSearch) == 0 {
			continue
		}
		if kind == reflectedSearch {
			probability *= s.sampleReflections(u.Y, u.Z)
		}
		var found solution
		trials := p.findChain(job, query, v, &s, kind, &straight, &random, &found)
		if kind == straightSearch {
			straight = found
		}
		density := job.Strategy.searchDensity(s.target.Concentration, s.dilution(&found), kind == reflectedSearch)
		weight := found.fresnel * searchWeight(density, typicalPDF)
		share := weight * float32(trials) / (probability * max(found.aim.Spread, 1/f32.Far))
		if usable := share > 0 && share < f32.Far; usable {
			if total += share; random.Next()*total <= share {
				kept, scale, a.density, a.caustic = found, 1/weight, density, kind != straightSearch
			}
		}
	}
	if total == 0 {
		return
	}
	s.reflections = kept.reflections
	a.wi, a.radiance = kept.wi, p.chainRadiance(job, query, v, &s, &kept).Scale(total*scale)
}

// findChain makes one search. It returns an estimate of 1 over the probability of finding the chain that it
// has found, or 0 if that is none, is in shadow, or is the known one.
func (p *path) findChain(job *Job, query *trace.Query, v *vertex, s *search, kind searchKind, known *solution, random *sample.Stream, found *solution) (trials uint32) {
	u := p.sampler.Get4D(p.dimension(forSeed))
	for ; trials < maxTrials; trials++ { // the first turn finds the chain, and the others are its trials
		seed, seeded := s.straight, true
		if kind == refractedSearch || kind == reflectedSearch && (!s.crosses || random.Next() >= straightSeeds) {
			seed, seeded = job.Scene.Refractors.Seed(&s.receiver, u)
		}
		var next solution
		solved := seeded && p.solve(job, query, v, s, seed, kind.maxWalks(), &next)
		switch {
		case trials > 0 && solved && next.equals(found):
			return trials
		case trials > 0:
		case !solved || next.blocked || kind == refractedSearch && next.equals(known):
			return 0
		default:
			*found = next
			if kind == straightSearch {
				return 1
			}
		}
		u = vec.V4(random.Next(), random.Next(), random.Next(), random.Next())
	}
	return trials
}

// beginSearch samples the target, and reports whether its light is small.
func (p *path) beginSearch(job *Job, query *trace.Query, v *vertex, s *search) bool {
	scene := job.Scene
	s.receiver = v.receiver()
	if !scene.Lights.SampleTarget(&scene.World, s.receiver, &p.wavelengths, p.sampler.Get4D(p.dimension(forTarget)), &s.target) {
		return false
	}
	if job.Strategy.searchDensity(s.target.Concentration, 1, false) == 0 {
		return false
	}
	s.receiver.N, s.receiver.LeastCosine = v.ng, 0.01 // for seeds, which must be possible towards any glass

	distance := float32(f32.Far)
	s.straight = s.target.P
	if !s.target.Distant {
		distance = s.target.P.Sub(v.surface.P).Length()
		s.straight = s.target.P.Sub(v.surface.P).Scale(1 / max(distance, 1/f32.Far))
	}
	s.crosses = scene.Refractors.MayMeet(geometry.Ray{Origin: v.surface.P, Direction: s.straight}, distance)
	if s.crosses && !v.isBehind(s.straight) {
		s.lift = v.shadowLift(v.liftShare(s.straight, true))
	}
	if s.lift != (vec.Vec3{}) {
		var hit geometry.Hit
		step := geometry.Ray{Origin: v.origin(v.ng), Direction: s.lift}
		if trace.Closest(query, &scene.World, step, 1, false, p.sampler.Keyed(p.dimension(forShadowAlpha)), &hit) {
			s.lift = vec.Vec3{}
		}
	}
	return true
}

// searchProbability returns how often a search is made. One from a random seed costs tens of rays,
// so it follows the light that it can be expected to find. That is greatest in the glass's shadow, and
// elsewhere grows with its solid angle. A bulb's reflections are as bright from any distance.
func (p *path) searchProbability(kind searchKind, s *search, solidAngle float32, foundStraight bool) float32 {
	const (
		least          = 1.0 / 256
		perSteradian   = 2
		inShadow       = 8
		forReflections = 0.25
		forIndirect    = 0.125
	)
	probability := perSteradian * solidAngle * min(s.target.Concentration/pointLike, 1)
	switch {
	case kind == straightSearch && s.crosses:
		return 1
	case kind == straightSearch:
		return 0
	case kind == refractedSearch && s.crosses:
		probability *= inShadow
	case kind == reflectedSearch && foundStraight && !s.target.Distant:
		probability = 1
	}
	probability = f32.Clamp(probability, least, 1)
	if kind == reflectedSearch {
		probability *= forReflections
	}
	if p.roughDepth > 0 {
		probability *= forIndirect
	}
	return probability
}

// straightSeeds is the share of the seeds for reflections that are the straight line, if that meets glass.
const straightSeeds = 0.5

// dilution returns that of a chain, for [Strategy.searchDensity].
func (s *search) dilution(c *solution) float32 {
	switch {
	case c.rough:
		return 1
	case s.target.Distant:
		return c.aim.Spread
	default:
		straight := s.target.P.Sub(s.receiver.P)
		return c.aim.Spread / max(straight.Dot(straight), 1/f32.Far)
	}
}

// sampleReflections chooses one or two links to reflect, and returns the probability of that choice.
func (s *search) sampleReflections(uFirst, uSecond float32) float32 {
	const single = 0.6
	first, probability := geometric(uFirst, 0.3)
	s.reflections = 1 << first
	if uSecond < single {
		return probability * single
	}
	gap, gapProbability := geometric(sample.Rescale(uSecond-single, 1-single), 0.6)
	s.reflections |= 2 << (first + gap)
	return probability * (1 - single) * gapProbability
}

// geometric draws the number of failures before a success that has the probability p, up to [maxLinks].
func geometric(u, p float32) (n uint32, probability float32) {
	for probability = p; u >= probability && n < maxLinks; n++ {
		u, probability = u-probability, probability*(1-p)
	}
	return n, probability
}

// addArrival adds what a shaded vertex scatters of the light that it has found through glass.
func (p *path) addArrival(job *Job, v *vertex, b *bsdf.BSDF, a *arrival) {
	side, transmitted := bsdf.Reflected, v.isBehind(a.wi)
	if transmitted {
		side = bsdf.Transmitted
	}
	if !p.chain.startsAt(v, transmitted) {
		return
	}
	f, pdf := v.eval(b, a.wi, side)
	if v.inWedge(a.wi, transmitted) {
		pdf = mirroredPDF
	}
	roughDepth := p.roughDepth + 1
	if a.caustic {
		roughDepth++
	}
	p.add(job, f.Mul(a.radiance).Scale(searchWeight(a.density, pdf)), roughDepth)
}
