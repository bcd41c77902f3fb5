package view

import (
	"context"
	"math"

	"github.com/metatron-render/metatron/internal/base/xform"
)

// GroundHeight returns the height of a level plane on which the scene stands. It lies a little below the
// scene's lowest point, so that a floor of the scene's own covers it despite rounding.
func (s *Scene) GroundHeight(ctx context.Context, o Options) (float32, error) {
	const gapPerSize, gapPerHeight = 1e-5, 1e-6
	extent, err := s.extents(ctx, extentQuery{
		selection: selection{trim: min(o.Trim, TrimSpecks)},
		normals:   [4]xform.Vector{{0, -1, 0}, {0, 1, 0}, {1, 0, 1}, {-1, 0, -1}},
	})
	lowest, size := -extent[0], extent[0]+extent[1]+extent[2]+extent[3]
	return float32(lowest - gapPerSize*size - gapPerHeight*math.Abs(lowest)), err
}
