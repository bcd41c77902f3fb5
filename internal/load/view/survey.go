package view

import (
	"context"

	"github.com/metatron-render/metatron/internal/base/xform"
)

// Survey is what staging needs to know of a scene, throughout its animation.
type Survey struct {
	// HasCamera says whether the file has a camera of its own.
	HasCamera bool
	// HasEnvironment says whether it has an image-based light.
	HasEnvironment bool
	// Start and End are the times of the animation that plays, or 0.
	Start, End float64
	// GroundHeight is that of [Scene.GroundHeight].
	GroundHeight float64

	lo, hi xform.Vector // around the subject
}

// Survey measures the scene for a view. The loader adds the times and the environment.
func (s *Scene) Survey(ctx context.Context, o Options) (Survey, error) {
	level, err := s.extents(ctx, extentQuery{selection: o.subject(), normals: levelNormals})
	if err != nil {
		return Survey{}, err
	}
	vertical, err := s.extents(ctx, extentQuery{selection: o.subject(), normals: [4]xform.Vector{{0, 1, 0}, {0, -1, 0}}})
	if err != nil {
		return Survey{}, err
	}
	ground, err := s.GroundHeight(ctx, o)
	return Survey{
		HasCamera: len(s.Cameras) > 0, GroundHeight: float64(ground),
		lo: xform.Vector{-level[1], -vertical[1], -level[3]}, hi: xform.Vector{level[0], vertical[0], level[2]},
	}, err
}

// Holds reports whether a point is in the box around the subject, or nearly.
func (s *Survey) Holds(point xform.Vector) bool {
	margin := 0.01 * s.hi.Sub(s.lo).Length()
	for axis, at := range point {
		if at < s.lo[axis]-margin || at > s.hi[axis]+margin {
			return false
		}
	}
	return true
}
