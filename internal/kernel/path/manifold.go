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
// BSDF is live during it, and only one chain is kept, at random in proportion to its light.
type arrival struct {
	wi       vec.Vec3
	radiance spectra.Sampled // over its density
	density  float32         // see [Strategy.searchDensity]
	total    float32         // the weights of all the chains that were found
	caustic  bool            // whether it came from a random seed
}

// searchThroughGlass looks for the light that reaches a vertex along chains.
func (p *path) searchThroughGlass(job *Job, query *trace.Query, v *vertex, a *arrival) {
	var s search
	if !p.chain.mayStartAt(v) || !p.beginSearch(job, query, v, &s) {
		return
	}
	u, random := p.sampler.Get4D(p.dimension(forSearch)), p.sampler.Stream(p.dimension(forTrials), 0)
	solidAngle := job.Scene.Refractors.SolidAngle(&s.receiver, u.W)
	var direct solution
	for kind := range searchKinds {
		seed, seeded, probability := s.straight, s.crosses, float32(1)
		if kind != straightSearch {
			probability = p.searchProbability(kind, &s, solidAngle, direct.links > 0)
			if u.X >= probability || job.Strategy.searchDensity(s.target.Concentration, 1, kind == reflectedSearch) == 0 {
				continue
			}
			seed, seeded = s.seed(job, p.sampler.Get4D(p.dimension(forSeed)))
		}
		if kind == reflectedSearch {
			probability *= s.sampleReflections(u.Y, u.Z)
			if s.crosses && random.Next() < straightSeeds {
				seed, seeded = s.straight, true
			}
		}

		// The first turn finds a chain, and the others are its trials.
		var found solution
		var radiance spectra.Sampled
		trials := uint32(0)
		for ; trials < maxTrials; trials++ {
			var next solution
			solved := seeded && p.solve(job, query, v, &s, seed, kind.maxWalks(), &next)
			if trials == 0 {
				if !solved || kind == refractedSearch && next.equals(&direct) {
					break
				}
				found, radiance = next, p.chainRadiance(job, query, v, &s, &next)
				if kind == straightSearch || !radiance.Positive() {
					break
				}
			} else if solved && next.equals(&found) {
				break
			}
			seed, seeded = s.seed(job, vec.V4(random.Next(), random.Next(), random.Next(), random.Next()))
			if kind == reflectedSearch && s.crosses && random.Next() < straightSeeds {
				seed, seeded = s.straight, true
			}
		}
		if kind == straightSearch {
			direct = found
		}
		candidate := arrival{wi: found.wi, radiance: radiance.Scale(float32(max(trials, 1)) / probability), caustic: kind != straightSearch}
		candidate.density = job.Strategy.searchDensity(s.target.Concentration, s.dilution(&found), kind == reflectedSearch)
		a.keepOne(&candidate, random.Next())
	}
}

// beginSearch samples the target, and reports whether its light is small.
func (p *path) beginSearch(job *Job, query *trace.Query, v *vertex, s *search) bool {
	scene := job.Scene
	if !v.inMedium() {
		v.surface.Interpolate()
	}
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
		s.lift = v.shadowLift(s.straight, true)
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

// searchProbability returns how often a search from a random seed is made. Such a search costs tens of rays,
// so it follows the light that it can be expected to find. That is greatest in the glass's shadow, and
// elsewhere grows with its solid angle. A bulb's reflections are as bright from any distance.
func (p *path) searchProbability(kind searchKind, s *search, solidAngle float32, foundStraight bool) float32 {
	const (
		least          = 1.0 / 256
		perSteradian   = 2
		inShadow       = 8
		forReflections = 0.25
		forIndirect    = 0.125
		pointLike      = 3e4 // the concentration from which scattered rays are of no help
	)
	probability := perSteradian * solidAngle * min(s.target.Concentration/pointLike, 1)
	switch {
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

func (s *search) seed(job *Job, u vec.Vec4) (wi vec.Vec3, ok bool) {
	return job.Scene.Refractors.Seed(&s.receiver, u)
}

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

// keepOne is a step of weighted reservoir sampling.
func (a *arrival) keepOne(candidate *arrival, u float32) {
	const typicalPDF = 0.25 // of a rough surface
	weight := candidate.radiance.Mean() * searchWeight(candidate.density, typicalPDF)
	if usable := weight > 1/f32.Far && weight < f32.Far; !usable {
		return
	}
	total := a.total + weight
	if u*total <= weight {
		*a = *candidate
		a.radiance = a.radiance.Scale(1 / weight)
	}
	a.total = total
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
	p.add(job, f.Mul(a.radiance).Scale(a.total*searchWeight(a.density, pdf)), roughDepth)
}
