package path

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/manifold"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/sample"
)

// A chain is a run of events at clear glass, its links, between a vertex that is lit, the receiver, and a
// light. A link is a transmission through smooth or slightly rough glass, or a reflection at a smooth solid.
// Smooth sheets may lie between the links, and do not count.
//
// Scattered rays find chains to broad lights. Those to small lights are found by manifold.go, a third
// strategy. It can find every chain within the limits below, so the weights that share a path between it
// and the other two need only add up to 1, and no path is counted twice.

// The limits of a chain.
const (
	maxLinks       = 8
	maxReflections = 2
)

// smallLight is the concentration, per steradian, from which a light is worth a search for chains.
const smallLight = 100

// pointLike is the concentration from which scattered rays are of no help.
const pointLike = 3e4

// reflectedEfficiency is about how often a search finds a given chain that has reflections.
const reflectedEfficiency = 0.05

// chain is the one that the path's last events would be, if its ray ended at a light.
type chain struct {
	receiver           vec.Vec3
	pdf                float32 // with which the receiver scattered; 0 if it has not searched for chains that way
	links, reflections uint32

	rough bool          // whether any link is rough
	beam  manifold.Beam // of the path's ray, while none is
	share float32       // of the throughput that went through single facets; see [bsdf.BSDF.FacetShare]
}

// searchDensity estimates the density, per steradian at the receiver, with which a search finds a chain. It is
// 0 if none is made. concentration is the light's. dilution is the chain's [manifold.Aim.Spread] over that of
// a straight beam: near 0 at a focus, where the light looks large and scattered rays do better.
func (s Strategy) searchDensity(concentration, dilution float32, reflects bool) float32 {
	if concentration >= f32.Far { // a delta light
		return f32.Far
	}
	// A chain near a focus mostly takes a random seed, and those are seldom tried unless the light is point-like.
	efficiency := min(max(dilution*dilution, concentration/pointLike), 1)
	if reflects {
		concentration *= reflectedEfficiency
	}
	if concentration < smallLight || s == ScatterOnly {
		return 0
	}
	return min(concentration*dilution*efficiency, f32.Far)
}

// searchWeight returns the MIS weight of a search, against the density with which the receiver scatters.
func searchWeight(density, pdf float32) float32 {
	if density >= f32.Far || density == 0 {
		return min(density, 1)
	}
	return sample.PowerHeuristic(density, pdf)
}

// hasLinks reports whether the light at the end of the path's ray may have been found by a search.
func (c *chain) hasLinks() bool { return feature.Compiled(feature.Caustics) && c.links > 0 }

// taken returns the share of a light at the end of the chain that the receiver's search has accounted for.
// The dilution of a rough chain is taken to be 1.
func (c *chain) taken(job *Job, concentration, dilution float32) float32 {
	if c.rough {
		dilution = 1
	}
	return c.share * searchWeight(job.Strategy.searchDensity(concentration, dilution, c.reflections > 0), c.pdf)
}

// takenThroughRoughLink is [chain.taken] for a light sample at the next link.
func (c *chain) takenThroughRoughLink(job *Job, concentration float32) float32 {
	return c.share * searchWeight(job.Strategy.searchDensity(concentration, 1, c.reflections > 0), c.pdf)
}

// hasRoom reports whether there is a chain that can take another link.
func (c *chain) hasRoom() bool {
	return feature.Compiled(feature.Caustics) && c.pdf > 0 && c.links < maxLinks
}

// passes reports whether transmission at a shaded vertex would be a link of the chain.
func (c *chain) passes(v *vertex) bool { return c.hasRoom() && v.clear }

// mayStartAt reports whether a vertex searches for chains at all. One that has only delta lobes cannot be
// lit. At plain glass within a chain, only faint reflections could, and they are left to the other strategies.
func (c *chain) mayStartAt(v *vertex) bool {
	if v.inMedium() {
		return true
	}
	traits := v.material.Traits
	return traits&material.OnlyDelta == 0 && (traits&material.OnlyClearGlass == 0 || !c.hasRoom())
}

// startsAt reports whether a shaded vertex is the receiver of the chains on one of its sides.
func (c *chain) startsAt(v *vertex, transmitted bool) bool {
	return c.mayStartAt(v) && (!transmitted || !c.passes(v))
}

// follow takes in the direction that was sampled at a vertex.
func (c *chain) follow(v *vertex, b *bsdf.BSDF, s *bsdf.Sample) {
	reflects := !s.Transmitted && s.Glass && s.PDF == 0
	switch {
	case s.Straight && !v.surface.IsShape():
	case c.passes(v) && !s.Mirrored && s.Transmitted:
		c.links++
		if s.PDF > 0 {
			c.rough, c.share = true, c.share*b.FacetShare(s.Wi, s.Weight.Scale(s.PDF))
		}
	case c.passes(v) && !s.Mirrored && reflects && c.reflections < maxReflections:
		c.links, c.reflections = c.links+1, c.reflections+1
	case c.startsAt(v, s.Transmitted):
		*c = chain{receiver: v.surface.P, pdf: s.PDF, share: 1}
	default:
		*c = chain{}
	}
}

// carryBeam takes the chain's beam through a vertex that [chain.follow] has taken in.
func (p *path) carryBeam(job *Job, v *vertex, s *bsdf.Sample) {
	switch {
	case p.chain.pdf == 0 || p.chain.rough:
	case s.Straight:
		p.chain.beam.Transfer(v.wo.Neg(), v.t, v.ng)
	case p.chain.links == 0:
		p.chain.beam.Start(s.Wi)
	default:
		var boundary bsdf.Interface
		at := manifold.Interface{Ng: v.ng}
		v.material.Patch(job.Scene.World.Table, &v.surface, v.ng, &at.Patch)
		features := p.describeInterface(v, &boundary)
		at.Facet.Sample(features, 0, &boundary, !s.Transmitted, vec.Vec2{})
		p.chain.beam.Transfer(v.wo.Neg(), v.t, v.ng)
		p.chain.beam.Scatter(&v.surface, &at, v.wo)
	}
}

// passThrough takes in a boundary that is no interface. It stops shadow rays, so it is a link too.
func (c *chain) passThrough(v *vertex) {
	if c.hasRoom() && v.isRefractor() {
		c.links++
		c.beam.Transfer(v.wo.Neg(), v.t, v.ng)
	} else {
		*c = chain{}
	}
}

// isRefractor reports whether v is on a surface that [manifold.Refractors] has a box for.
func (v *vertex) isRefractor() bool {
	return feature.Compiled(feature.Caustics) && v.material.Traits&material.Refractor != 0 && !v.surface.IsShape()
}
