package diagnose

import (
	"fmt"

	"github.com/metatron-render/metatron/internal/backend/bvh"
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/camera"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// whyEmpty gives the reason why the camera sees no surface. It returns "" if it sees a medium instead.
func (p *prober) whyEmpty() string {
	if p.world.Instances.Len() == 0 {
		return "the scene has no geometry, or all of it is hidden; `metatron info` lists what the file holds"
	}
	var medium, backs, invisible, tooFar, tooNear bool
	near := p.job.Camera.Near
	for n := range uint32(viewProbes) {
		ray, tMax := p.cameraRay(p.imagePoint(n))
		features := p.featuresAlong(ray, tMax)
		medium, invisible = medium || features.Has(feature.Invisible), invisible || features.Has(feature.Alpha)
		backs = backs || p.isBlocked(ray, tMax, n)
		tooFar = tooFar || p.isBlocked(ray, f32.Far, n)
		toEye := near / -ray.Direction.Dot(p.job.Camera.Frame.Z)
		tooNear = tooNear || p.isBlocked(geometry.Ray{Origin: ray.Origin, Direction: ray.Direction.Neg()}, toEye, n)
	}
	switch {
	case medium:
		return ""
	case backs && p.isCameraEnclosed():
		return "the camera is inside a single-sided mesh, whose back faces are invisible; move it with --look-from and --look-at"
	case backs:
		return "only back faces are in view, and their material is single-sided; look from the other side, or set doubleSided"
	case tooFar:
		return fmt.Sprintf("the scene lies beyond the camera's far plane, at %.4g; raise its zfar, or use --look-from and --look-at", p.job.Camera.Far)
	case tooNear:
		return fmt.Sprintf("the scene lies before the camera's near plane, at %.4g; lower its znear, or use --look-from and --look-at", near)
	case invisible:
		return "everything in view is invisible, as its alpha is 0 or below its alphaCutoff"
	}
	return p.whyMissed()
}

// featuresAlong returns those of the materials that a ray passes through.
func (p *prober) featuresAlong(ray geometry.Ray, tMax float32) (features feature.Set) {
	p.traversal.Begin(ray.Origin, ray.Direction, tMax, bvh.OfferBackFaces)
	for p.traversal.Proceed() {
		var surface geometry.Surface
		surface.Locate(p.world, (*geometry.Hit)(p.traversal.Candidate()))
		features |= material.Of(p.world, &surface).Features
	}
	return features
}

// whyMissed says where the scene is, when no camera ray meets any of it.
func (p *prober) whyMissed() string {
	c, all := &p.job.Camera, mesh.EmptyBox()
	boxes := map[res.Tag[geometry.Mesh]]mesh.Box{}
	for _, tag := range p.world.Meshes.Slice() {
		boxes[tag] = boundsOf(tag.In(p.world.Table))
	}
	for _, instance := range p.world.Instances.Slice() {
		outside := ^side(0)
		for i := range 8 {
			corner := instance.ToWorld.Point(boxes[instance.Mesh].Corner(i))
			all, outside = all.Extend(corner), outside&sidesOf(c, corner)
		}
		if outside == 0 {
			return "what is in view is too small to see, or is flat and seen edge-on; move the camera with --look-from and --look-at"
		}
	}
	middle, where := all.Min.Lerp(all.Max, 0.5), "outside its field of view"
	if sidesOf(c, middle)&behind != 0 {
		where = "behind it"
	}
	return fmt.Sprintf("the camera looks away from the scene, which is %s; the scene's middle is at %.4g,%.4g,%.4g", where, middle.X, middle.Y, middle.Z)
}

func boundsOf(m *geometry.Mesh) mesh.Box {
	box := mesh.EmptyBox()
	for _, primitive := range m.Primitives.Slice() {
		box = box.Union(mesh.BoundsOf(primitive.Positions.Slice()))
		for _, shape := range primitive.Boxes.Slice() {
			box = box.Union(mesh.Box{Min: shape[0], Max: shape[1]})
		}
	}
	return box
}

// side has a bit for each plane of a camera's frustum.
type side uint8

const behind side = 1

// sidesOf returns the planes that a point is outside of.
func sidesOf(c *camera.Camera, point vec.Vec3) (outside side) {
	local, half := c.Frame.ToLocal(point.Sub(c.Position)), c.Half
	half = vec.V2(f32.Abs(half.X), f32.Abs(half.Y))
	if c.Projection == camera.Perspective {
		half = half.Scale(-local.Z)
	}
	for i, isOutside := range [...]bool{local.Z > 0, local.X < -half.X, local.X > half.X, local.Y < -half.Y, local.Y > half.Y} {
		if isOutside {
			outside |= 1 << i
		}
	}
	return outside
}
