package gltf

import (
	"errors"
	"fmt"
	"math"
)

// Camera is a projection that looks down its node's -Z with +Y up. Exactly one of Perspective and
// Orthographic is set.
type Camera struct {
	Name         string
	Type         string `required:"true"` // "perspective" or "orthographic"
	Perspective  *Perspective
	Orthographic *Orthographic
}

func (c *Camera) check() error {
	switch c.Type {
	case "perspective":
		c.Orthographic = nil
	case "orthographic":
		c.Perspective = nil
	default:
		return fmt.Errorf("type %q is neither perspective nor orthographic", c.Type)
	}
	if c.Perspective == nil && c.Orthographic == nil {
		return fmt.Errorf("%s is missing", c.Type)
	}
	return nil
}

// Perspective is a pinhole projection.
type Perspective struct {
	YFov        float32 `key:"yfov" required:"true"` // the vertical field of view, in radians
	AspectRatio float32 // width over height; 0 leaves it to the image
	ZNear       float32 `key:"znear"`
	ZFar        float32 `key:"zfar" default:"inf"`
}

func (p *Perspective) check() error {
	switch {
	case p.YFov <= 0 || p.YFov >= math.Pi:
		return fmt.Errorf("yfov %g is not between 0 and pi radians", p.YFov)
	case p.AspectRatio < 0:
		return fmt.Errorf("aspectRatio %g is negative", p.AspectRatio)
	case p.ZNear < 0:
		return fmt.Errorf("znear %g is negative", p.ZNear)
	}
	return checkClipping(p.ZNear, p.ZFar)
}

// Orthographic is a parallel projection.
type Orthographic struct {
	XMag  float32 `key:"xmag" required:"true"` // half the width; a negative one mirrors the image
	YMag  float32 `key:"ymag" required:"true"` // half the height, likewise
	ZNear float32 `key:"znear"`
	ZFar  float32 `key:"zfar" default:"inf"`
}

func (o *Orthographic) check() error {
	if o.XMag == 0 || o.YMag == 0 {
		return errors.New("xmag and ymag must not be 0")
	}
	return checkClipping(o.ZNear, o.ZFar)
}

func checkClipping(near, far float32) error {
	if far <= near {
		return fmt.Errorf("zfar %g is not beyond znear %g", far, near)
	}
	return nil
}
