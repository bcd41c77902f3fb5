package path

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/sample"
)

// Light reaches a vertex by two strategies: a sample of the lights (next-event estimation), and the
// scattered ray. Each is weighted against the other by multiple importance sampling (Veach 1997).

// Strategy selects between the two. All give the same image, which tests rely on.
type Strategy uint32

// The strategies. Light that only one of the two can find is always left to it.
const (
	Combined Strategy = iota
	LightsOnly
	ScatterOnly
)

// misWeight returns the weight of a sample that the strategy drawnBy drew with density pdf, and that
// the other would have drawn with otherPDF. Both must agree on whether the direction is a learned one; see [learnedWeight].
func (s Strategy) misWeight(drawnBy Strategy, pdf, otherPDF float32, learned bool) float32 {
	switch {
	case s == Combined && learned && feature.Compiled(feature.Learning):
		return learnedWeight(drawnBy, otherPDF/pdf)
	case s == Combined:
		return sample.PowerHeuristic(pdf, otherPDF)
	case s == drawnBy || otherPDF == 0:
		return 1
	default:
		return 0
	}
}

// learnedWeight stands in for the power heuristic at a vertex that a job learns of. The guide warps its light samples
// and ends many of its scattered rays, and the densities show neither. So a light sample counts double, and the
// exponent is 1.5, which trusts the densities less. Under an environment map that gives up to a tenth less noise.
func learnedWeight(drawnBy Strategy, otherOverOwn float32) float32 {
	ratio := 2 * otherOverOwn
	if drawnBy == LightsOnly {
		ratio = 0.5 * otherOverOwn
	}
	return 1 / (1 + ratio*f32.Sqrt(ratio))
}
