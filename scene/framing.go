package scene

import (
	"math"

	"github.com/metatron-render/metatron/internal/kernel/camera"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/vec"
	"github.com/metatron-render/metatron/internal/xform"
)

// fill is the share of the image's width or height that a framed scene takes up.
const fill = 0.88

// frame returns a three-quarter view from the front, right and above that just holds the world.
func frame(world *geometry.World, view View) camera.Camera {
	c := perspective(view)
	c.Frame = upright(xform.Vector{0.5, 0.35, 1}, xform.Vector{0, 1, 0})
	if world.Instances.Len() == 0 {
		return c
	}
	right, up, back := xform.Widen(c.Frame.X), xform.Widen(c.Frame.Y), xform.Widen(c.Frame.Z)

	// Push each side of the view's pyramid in until it touches the scene. Two opposite sides then
	// meet on a line, and the camera stands on the farther of the two lines, midway along the nearer.
	slopes := [2]float64{fill * float64(c.Half.X), fill * float64(c.Half.Y)}
	var normals [4]xform.Vector
	for i, across := range [2]xform.Vector{right, up} {
		normals[2*i], normals[2*i+1] = back.Scale(slopes[i]).Add(across), back.Scale(slopes[i]).Sub(across)
	}
	reach := support(world, normals)
	distance := max((reach[0]+reach[1])/(2*slopes[0]), (reach[2]+reach[3])/(2*slopes[1]))
	c.Position = right.Scale((reach[0] - reach[1]) / 2).Add(up.Scale((reach[2] - reach[3]) / 2)).Add(back.Scale(distance)).Narrow()
	return c
}

// support returns how far the world reaches along each normal. A mesh that would take too long,
// for its size and number of instances, stands in as its bounding box.
func support(world *geometry.World, normals [4]xform.Vector) [4]float64 {
	const mostCorners = 1 << 22
	reach := [4]float64{math.Inf(-1), math.Inf(-1), math.Inf(-1), math.Inf(-1)}
	budget := mostCorners
	boxes := boxCache{}
	for i := range world.Instances.Len() {
		instance := world.Instances.At(i)
		visit := func(p vec.Vec3) {
			point := xform.Widen(instance.ToWorld.Point(p))
			for k, n := range normals {
				reach[k] = max(reach[k], n.Dot(point))
			}
			budget--
		}
		mesh := instance.Mesh.In(world.Table)
		if budget > 0 {
			eachCorner(mesh, visit)
			continue
		}
		box := boxes.of(world, instance.Mesh)
		for corner := range 8 {
			visit(vec.V3(box[corner&1].X, box[corner>>1&1].Y, box[corner>>2].Z))
		}
	}
	return reach
}
