// Package camera turns points of the image into rays.
package camera

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
)

// Projection is how a camera maps the world to its image.
type Projection uint32

// The projections of glTF.
const (
	Perspective Projection = iota
	Orthographic
)

// Camera looks down the -Z of its frame, with +Y up.
type Camera struct {
	Position   vec.Vec3
	Frame      vec.Frame
	Projection Projection
	Half       vec.Vec2 // half the image's width and height: at distance 1, or in world units
	Near, Far  float32  // the distances of the clipping planes

	LensRadius float32 // of a thin lens; 0 for a pinhole
	Focus      float32 // the distance of the plane that it shows sharp
}

// Ray returns the unit ray through a point of the image, whose coordinates run from -1 to 1 to the
// right and up. It starts on the near plane, and meets the far one at tMax. lens is a point of
// the unit disc.
func (c *Camera) Ray(point, lens vec.Vec2) (ray geometry.Ray, tMax float32) {
	across := vec.V3(point.X*c.Half.X, point.Y*c.Half.Y, 0)
	origin, direction := vec.Vec3{}, vec.V3(0, 0, -1)
	if c.Projection == Orthographic {
		origin = across
	} else {
		direction = direction.Add(across)
	}
	if lens != (vec.Vec2{}) {
		shift := vec.V3(lens.X, lens.Y, 0).Scale(c.LensRadius)
		origin, direction = origin.Add(shift), direction.Sub(shift.Scale(1/c.Focus))
	}
	length := direction.Length()
	ray.Origin = c.Position.Add(c.Frame.ToWorld(origin.Add(direction.Scale(c.Near))))
	ray.Direction = c.Frame.ToWorld(direction.Scale(1 / length))
	return ray, (c.Far - c.Near) * length
}
