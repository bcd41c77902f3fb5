package view

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/camera"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

const (
	defaultFOV    = 40 // degrees
	defaultAspect = 4.0 / 3
)

// Camera returns the kernel's camera for a view.
func (s *Scene) Camera(ctx context.Context, o Options) (camera.Camera, error) {
	c, err := s.pinhole(ctx, o)
	if err == nil && o.Orbit != nil {
		err = s.orbit(ctx, &c, o)
	}
	if err != nil || o.Aperture == 0 {
		return c, err
	}
	c.LensRadius, c.Focus = float32(o.Aperture/2), float32(o.Focus)
	if c.Focus == 0 && o.At != nil {
		c.Focus = float32(xform.Vector(*o.At).Sub(*o.From).Length())
	}
	if c.Focus == 0 {
		ray, tMax := c.Ray(vec.Vec2{}, vec.Vec2{})
		distance, found := nearestHit(s.World(), ray, tMax)
		if !found {
			return c, fmt.Errorf("%s: nothing is in the middle of the image to focus on; give the distance", s.File)
		}
		c.Focus = c.Near + distance
	}
	return c, nil
}

// orbit rotates the camera about a vertical axis.
func (s *Scene) orbit(ctx context.Context, c *camera.Camera, o Options) (err error) {
	var axis xform.Vector
	if o.At != nil {
		axis = *o.At
	} else if axis, err = s.verticalAxis(ctx, o); err != nil {
		return err
	}
	sin, cos := math.Sincos(*o.Orbit * math.Pi / 180)
	rotation := xform.Transform{X: xform.Vector{cos, 0, -sin}, Y: xform.Vector{0, 1, 0}, Z: xform.Vector{sin, 0, cos}, Origin: axis}
	c.Position = rotation.Point(xform.Widen(c.Position).Sub(axis)).Narrow()
	c.Frame = upright(rotation.Direction(xform.Widen(c.Frame.Z)), rotation.Direction(xform.Widen(c.Frame.Y)))
	return nil
}

// pinhole returns the camera without its orbit or its lens.
func (s *Scene) pinhole(ctx context.Context, o Options) (camera.Camera, error) {
	if o.From != nil && o.At != nil {
		return lookAt(*o.From, *o.At, o)
	}
	if s.IsFramed(o) {
		return s.frame(ctx, o)
	}
	placed, err := s.findCamera(o.Camera)
	if err != nil {
		return camera.Camera{}, fmt.Errorf("%s: %w", s.File, err)
	}
	c, err := placed.convert(o)
	if err != nil {
		return c, fmt.Errorf("%s: nodes[%d]: %w", s.File, placed.Node, err)
	}
	return c, nil
}

// ShareInView returns how much of the width that the file's camera states is in the image. It is 1 if the
// view does not take its frame from such a camera.
func (s *Scene) ShareInView(o Options) float64 {
	if o.From != nil || s.IsFramed(o) || o.Fit || o.FOV != 0 {
		return 1
	}
	placed, err := s.findCamera(o.Camera)
	if err != nil {
		return 1
	}
	return placed.shareInView(o.Aspect)
}

// shareInView is that share for an image's aspect ratio, which may be 0, when the camera's height is kept.
func (p *NodeCamera) shareInView(aspect float64) float64 {
	var own float32
	if lens := p.Source.Perspective; lens != nil {
		own = lens.AspectRatio
	} else {
		own = f32.Abs(p.Source.Orthographic.XMag / p.Source.Orthographic.YMag)
	}
	if aspect == 0 || own == 0 {
		return 1
	}
	return min(aspect/float64(own), 1)
}

// findCamera prefers a name to an index, for a camera that is called "2".
func (s *Scene) findCamera(wanted string) (*NodeCamera, error) {
	for i, c := range s.Cameras {
		if wanted == "" || wanted == c.Source.Name || wanted == c.NodeName {
			return &s.Cameras[i], nil
		}
	}
	var known []string
	for i, c := range s.Cameras {
		if wanted == strconv.Itoa(c.Index) {
			return &s.Cameras[i], nil
		}
		known = append(known, fmt.Sprintf("%d %q", c.Index, cmp.Or(c.Source.Name, c.NodeName)))
	}
	return nil, fmt.Errorf("no camera %q; the scene has %s", wanted, cmp.Or(strings.Join(known, ", "), "none"))
}

// convert keeps the camera's vertical extent, unless it is to be fitted. As glTF asks, its node's scale is ignored.
func (p *NodeCamera) convert(o Options) (camera.Camera, error) {
	if !p.ToWorld.Within(mesh.MaxCoordinate) || p.ToWorld.Y.Cross(p.ToWorld.Z).Length() == 0 {
		return camera.Camera{}, errors.New("the camera's transform gives it no direction")
	}
	var c camera.Camera
	if lens := p.Source.Perspective; lens != nil {
		o.Aspect = cmp.Or(o.Aspect, float64(lens.AspectRatio))
		o.FOV = cmp.Or(o.FOV, float64(lens.YFov)*180/math.Pi)
		c = perspective(o)
		c.Near, c.Far = lens.ZNear, min(lens.ZFar, f32.Far)
	} else {
		lens := p.Source.Orthographic
		if o.FOV != 0 {
			return c, errors.New("an orthographic camera has no field of view to set")
		}
		c = camera.Camera{Projection: camera.Orthographic, Half: vec.V2(lens.XMag, lens.YMag), Near: lens.ZNear, Far: min(lens.ZFar, f32.Far)}
		if o.Aspect != 0 {
			c.Half.X = f32.Sign(lens.XMag) * f32.Abs(lens.YMag) * float32(o.Aspect)
		}
	}
	if o.Fit {
		c.Half = c.Half.Scale(float32(1 / max(p.shareInView(o.Aspect), 1e-9)))
	}
	c.Position, c.Frame = p.ToWorld.Origin.Narrow(), upright(p.ToWorld.Z, p.ToWorld.Y)
	return c, nil
}

func lookAt(from, at xform.Vector, o Options) (camera.Camera, error) {
	back, up := from.Sub(at), xform.Vector{0, 1, 0}
	if valid := back.Length() > 0 && from.Length() < mesh.MaxCoordinate && at.Length() < mesh.MaxCoordinate; !valid {
		return camera.Camera{}, errors.New("the points to look from and at must be finite and differ")
	}
	if back[0] == 0 && back[2] == 0 { // straight down shows -Z at the top, as on a map
		up = xform.Vector{0, 0, -back[1]}
	}
	c := perspective(o)
	c.Position, c.Frame = from.Narrow(), upright(back, up)
	return c, nil
}

func perspective(o Options) camera.Camera {
	half := math.Tan(cmp.Or(o.FOV, defaultFOV) * math.Pi / 360)
	return camera.Camera{Half: vec.V2(float32(half*cmp.Or(o.Aspect, defaultAspect)), float32(half)), Far: f32.Far}
}

// upright returns the frame whose Z is back and whose Y is as near to up as it can be.
func upright(back, up xform.Vector) vec.Frame {
	z := back.Normalize()
	x := up.Cross(z).Normalize()
	return vec.Frame{X: x.Narrow(), Y: z.Cross(x).Narrow(), Z: z.Narrow()}
}
