package path

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/sample"
)

// purpose says what a path uses random numbers for. Each purpose has its own dimensions at each depth, so
// all the samples of a pixel take the same decision from the same well-stratified sequence, whichever
// other decisions their paths have skipped.
type purpose uint32

const (
	forLens purpose = iota
	forAlpha
	forFreeFlight
	forLight
	forShadowAlpha
	forShadowTracking
	forScattering // the direction, the lobe and the roulette

	// These are for the search through glass.
	forTarget
	forSearch
	forSeed
	forTrials
	forFacet

	purposes
)

// dimension returns the sampler's dimension for a purpose at the path's depth.
func (p *path) dimension(use purpose) sample.Dimension {
	return sample.Dimension(p.depth*uint32(purposes) + uint32(use))
}

// stratifiedDepth is the depth from which paths have parted so far that strata no longer lower their noise.
const stratifiedDepth = 3

// The decisions that matter most are drawn in one run, by [sample.Sampler.Joint4D]. The camera's comes first: the place in
// the pixel, the wavelengths and the hero. Then each vertex has one for its light sample and one for its scattered ray.
const cameraDecision = 0

// draw returns the four numbers of [forLight] or [forScattering] at the path's depth.
func (p *path) draw(use purpose) vec.Vec4 {
	if p.roughDepth >= stratifiedDepth {
		return p.sampler.Random4D(p.dimension(use))
	}
	decision := cameraDecision + 1 + 2*p.depth
	if use == forScattering {
		decision++
	}
	return p.sampler.Joint4D(decision)
}
