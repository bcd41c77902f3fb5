package path

import "github.com/metatron-render/metatron/internal/kernel/sample"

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
