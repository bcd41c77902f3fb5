package scene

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
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/kernel/camera"
)

const (
	defaultFOV    = 40 // degrees
	defaultAspect = 4.0 / 3
)

// View says where to look from. The zero value takes the scene's first camera or, if it has none,
// frames the whole scene.
type View struct {
	// Camera is the name of a camera or of its node, or an index into the file's cameras.
	Camera string
	// From and At, if both are set, place a perspective camera with +Y up.
	From, At *[3]float64
	// FOV, if not 0, is the vertical field of view in degrees.
	FOV float64
	// Aspect is the image's width over its height. If it is 0, the camera's own is used, or 4:3.
	Aspect float64
	// Aperture is the diameter of a thin lens, and Focus the distance of the plane that it shows
	// sharp. If Focus is 0, it is that of At, or else of what is in the middle of the image.
	Aperture, Focus float64
	// Orbit, if not nil, takes the camera so many degrees around the vertical through At, or through
	// the middle of the scene, anticlockwise from above. A camera that frames the scene holds it all the way.
	Orbit *float64
}

type placedCamera struct {
	placement
	nodeName string
	source   gltf.Camera
}

// Camera returns the kernel's camera for a view.
func (s *Scene) Camera(ctx context.Context, view View) (camera.Camera, error) {
	c, err := s.pinhole(ctx, view)
	if err == nil && view.Orbit != nil {
		err = s.orbit(ctx, &c, view)
	}
	if err != nil || view.Aperture == 0 {
		return c, err
	}
	c.LensRadius, c.Focus = float32(view.Aperture/2), float32(view.Focus)
	if c.Focus == 0 && view.At != nil {
		c.Focus = float32(xform.Vector(*view.At).Sub(*view.From).Length())
	}
	if c.Focus == 0 {
		ray, reach := c.Ray(vec.Vec2{}, vec.Vec2{})
		distance, found := s.distance(ray, reach)
		if !found {
			return c, fmt.Errorf("%s: nothing is in the middle of the image to focus on; give the distance", s.asset.file)
		}
		c.Focus = c.Near + distance
	}
	return c, nil
}

func (s *Scene) orbit(ctx context.Context, c *camera.Camera, view View) (err error) {
	var axis xform.Vector
	if view.At != nil {
		axis = *view.At
	} else if axis, err = s.axis(ctx); err != nil {
		return err
	}
	sin, cos := math.Sincos(*view.Orbit * math.Pi / 180)
	turn := xform.Transform{X: xform.Vector{cos, 0, -sin}, Y: xform.Vector{0, 1, 0}, Z: xform.Vector{sin, 0, cos}, Origin: axis}
	c.Position = turn.Point(xform.Widen(c.Position).Sub(axis)).Narrow()
	c.Frame = upright(turn.Direction(xform.Widen(c.Frame.Z)), turn.Direction(xform.Widen(c.Frame.Y)))
	return nil
}

func (s *Scene) pinhole(ctx context.Context, view View) (camera.Camera, error) {
	if view.From != nil && view.At != nil {
		return lookAt(*view.From, *view.At, view)
	}
	if view.Camera == "" && len(s.cameras) == 0 {
		return s.frame(ctx, view)
	}
	placed, err := s.findCamera(view.Camera)
	if err != nil {
		return camera.Camera{}, fmt.Errorf("%s: %w", s.asset.file, err)
	}
	c, err := placed.convert(view)
	if err != nil {
		return c, fmt.Errorf("%s: nodes[%d]: %w", s.asset.file, placed.node, err)
	}
	return c, nil
}

// findCamera prefers a name to an index, for a camera that is called "2".
func (s *Scene) findCamera(wanted string) (*placedCamera, error) {
	for i, c := range s.cameras {
		if wanted == "" || wanted == c.source.Name || wanted == c.nodeName {
			return &s.cameras[i], nil
		}
	}
	var known []string
	for i, c := range s.cameras {
		if wanted == strconv.Itoa(c.item) {
			return &s.cameras[i], nil
		}
		known = append(known, fmt.Sprintf("%d %q", c.item, cmp.Or(c.source.Name, c.nodeName)))
	}
	return nil, fmt.Errorf("no camera %q; the scene has %s", wanted, cmp.Or(strings.Join(known, ", "), "none"))
}

// convert keeps the camera's vertical extent. As glTF asks, its node's scale is ignored.
func (p *placedCamera) convert(view View) (camera.Camera, error) {
	if !p.toWorld.Within(largest) || p.toWorld.Y.Cross(p.toWorld.Z).Length() == 0 {
		return camera.Camera{}, errors.New("the camera's transform gives it no direction")
	}
	var c camera.Camera
	if lens := p.source.Perspective; lens != nil {
		view.Aspect = cmp.Or(view.Aspect, float64(lens.AspectRatio))
		view.FOV = cmp.Or(view.FOV, float64(lens.YFov)*180/math.Pi)
		c = perspective(view)
		c.Near, c.Far = lens.ZNear, min(lens.ZFar, f32.Far)
	} else {
		lens := p.source.Orthographic
		if view.FOV != 0 {
			return c, errors.New("an orthographic camera has no field of view to set")
		}
		c = camera.Camera{Projection: camera.Orthographic, Half: vec.V2(lens.XMag, lens.YMag), Near: lens.ZNear, Far: min(lens.ZFar, f32.Far)}
		if view.Aspect != 0 {
			c.Half.X = f32.Sign(lens.XMag) * f32.Abs(lens.YMag) * float32(view.Aspect)
		}
	}
	c.Position, c.Frame = p.toWorld.Origin.Narrow(), upright(p.toWorld.Z, p.toWorld.Y)
	return c, nil
}

func lookAt(from, at xform.Vector, view View) (camera.Camera, error) {
	back, up := from.Sub(at), xform.Vector{0, 1, 0}
	if sound := back.Length() > 0 && from.Length() < largest && at.Length() < largest; !sound {
		return camera.Camera{}, errors.New("the points to look from and at must be finite and differ")
	}
	if back[0] == 0 && back[2] == 0 { // straight down shows -Z at the top, as on a map
		up = xform.Vector{0, 0, -back[1]}
	}
	c := perspective(view)
	c.Position, c.Frame = from.Narrow(), upright(back, up)
	return c, nil
}

func perspective(view View) camera.Camera {
	half := math.Tan(cmp.Or(view.FOV, defaultFOV) * math.Pi / 360)
	return camera.Camera{Half: vec.V2(float32(half*cmp.Or(view.Aspect, defaultAspect)), float32(half)), Far: f32.Far}
}

// upright returns the frame whose Z is back and whose Y is as near to up as it can be.
func upright(back, up xform.Vector) vec.Frame {
	z := back.Normalize()
	x := up.Cross(z).Normalize()
	return vec.Frame{X: x.Narrow(), Y: z.Cross(x).Narrow(), Z: z.Narrow()}
}
