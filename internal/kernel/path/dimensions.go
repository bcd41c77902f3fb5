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
	forPixel purpose = iota // the place in the pixel, the wavelengths and the hero
	forLens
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

// draw returns four numbers for a purpose at the path's depth.
func (p *path) draw(use purpose) vec.Vec4 {
	if p.roughDepth >= stratifiedDepth {
		return p.sampler.Random4D(p.dimension(use))
	}
	if use == forLight {
		return p.sampler.Joint4D(1 + 2*p.depth)
	}
	return p.sampler.Joint4D(2 + 2*p.depth)
}
