package view

import (
	"cmp"
	"context"
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/camera"
)

// defaultFill is the fraction of the image's width or height that a framed scene takes up.
const defaultFill = 0.88

// threeQuarterView points from the scene to the automatic camera: to the front, right and above.
var threeQuarterView = xform.Vector{0.5, 0.35, 1}

// orientation returns the frame of the automatic camera. Straight above the scene, the azimuth still turns it.
func (o Options) orientation() vec.Frame {
	if o.Angles == nil {
		return upright(threeQuarterView, xform.Vector{0, 1, 0})
	}
	x, z := math.Sincos(o.Angles[0] * math.Pi / 180)
	sin, cos := math.Sincos(o.Angles[1] * math.Pi / 180)
	return upright(xform.Vector{x * cos, sin, z * cos}, xform.Vector{-x * sin, cos, -z * sin})
}

// frame returns the perspective camera that just contains the subject.
func (s *Scene) frame(ctx context.Context, o Options) (camera.Camera, error) {
	o.FOV = cmp.Or(o.FOV, o.AutomaticFOV)
	c, fill := perspective(o), cmp.Or(o.Fill, defaultFill)
	c.Frame = o.orientation()
	right, up, back := xform.Widen(c.Frame.X), xform.Widen(c.Frame.Y), xform.Widen(c.Frame.Z)

	// Move each side plane of the view frustum inwards until it touches the scene. Each pair of opposite
	// planes then meets in a line. The camera is as far back as the farther line, and centred on both.
	slopes := [2]float64{fill * float64(c.Half.X), fill * float64(c.Half.Y)}
	query := extentQuery{selection: o.subject(), swept: o.Orbit != nil}
	for i, across := range [2]xform.Vector{right, up} {
		query.normals[2*i] = back.Scale(slopes[i]).Add(across)
		query.normals[2*i+1] = back.Scale(slopes[i]).Sub(across)
	}
	var err error
	if query.swept {
		if query.axis, err = s.verticalAxis(ctx, o); err != nil {
			return c, err
		}
	}
	extent, err := s.extents(ctx, query)
	x, y := (extent[0]-extent[1])/2, (extent[2]-extent[3])/2
	distance := max((extent[0]+extent[1])/(2*slopes[0]), (extent[2]+extent[3])/(2*slopes[1]))
	c.Position = right.Scale(x).Add(up.Scale(y)).Add(back.Scale(distance)).Narrow()
	return c, err
}

// verticalAxis returns a point on the vertical line through the middle of the subject's bounding box.
func (s *Scene) verticalAxis(ctx context.Context, o Options) (xform.Vector, error) {
	extent, err := s.extents(ctx, extentQuery{selection: o.subject(), normals: levelNormals})
	return xform.Vector{(extent[0] - extent[1]) / 2, 0, (extent[2] - extent[3]) / 2}, err
}
