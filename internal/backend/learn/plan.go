package learn

import (
	"math"

	"github.com/metatron-render/metatron/internal/kernel/guide"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// mostSplits bounds the splitting of a sample.
const mostSplits = 4

// typicalPaths is how many paths a pixel of typical noise would take, before that is rounded to a power of 2.
const typicalPaths = 2

// plan fills in the blocks of the job's image. Variance times cost is least if each pixel takes paths in
// proportion to its noise over the root of its cost.
func (m *pilotImage) plan(job *path.Job, split bool, field *guide.Field) {
	var noise, cost float64
	for i := range m.variance {
		noise, cost = noise+math.Sqrt(m.variance[i]*m.cost[i]), cost+m.cost[i]
	}
	typical := max(noise/cost, 1e-6)

	// The image's many samples gain more from their strata than the pilot's few, and roulette must not undo that. This
	// share of the noise gave the least variance times time, on smooth scenes and on rough ones.
	stratified := min(1.2*m.strataGain, 1)

	side := max(job.Width/uint32(m.width), 1)
	across, down := (job.Width+side-1)/side, (job.Height+side-1)/side
	blocks := make([]guide.Block, across*down)
	for i := range blocks {
		x, y := (uint32(i)%across*side+side/2)*uint32(m.width)/job.Width, (uint32(i)/across*side+side/2)*uint32(m.height)/job.Height
		at := min(int(y), m.height-1)*m.width + min(int(x), m.width-1)
		splits := 0.0
		if split && !m.fireflies {
			ideal := math.Sqrt(m.variance[at]/m.cost[at]) / typical * typicalPaths
			splits = min(max(math.Round(math.Log2(ideal)), 0), mostSplits)
		}
		// A block that seems to have no noise may just have been lucky.
		relative := max(math.Sqrt(m.variance[at]), 0.5*typical*math.Sqrt(m.cost[at]))
		blocks[i] = guide.Block{Splits: uint32(splits), Noise: float32(relative * m.level[at] * stratified)}
	}
	field.Blocks, field.BlockSide, field.BlocksAcross = res.NewBuf(res.NewPool(), blocks), side, across
}
