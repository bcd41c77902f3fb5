package shutter

import (
	"context"
	"math"
	"math/bits"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/camera"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/path"
)

// CountPoses returns enough poses for nothing in view to move by more than about a pixel from one to the next. load
// returns the job at a [Phase], with its vertices deformed.
func CountPoses(ctx context.Context, middle *path.Job, load func(ctx context.Context, phase float64) (*path.Job, error)) (uint32, error) {
	const intervals = 7 // an odd number, which a wheel's turns seldom divide
	var last map[probe]vec.Vec2
	var fastest float64
	for i := range intervals + 1 {
		job, err := load(ctx, float64(i)/intervals-0.5)
		if err != nil {
			return 0, err
		}
		next := project(job, &middle.Camera)
		for key, to := range next {
			if from, ok := last[key]; ok {
				fastest = max(fastest, distanceInView(from, to, job))
			}
		}
		last = next
	}
	return 1 << bits.Len32(uint32(min(max(fastest*intervals, FewestPoses), MostPoses))-1), nil
}

// probe names a point of the scene in any pose.
type probe struct{ node, copy, primitive, vertex uint32 }

// project returns where some vertices are in the image, from -1 to 1. It adds a few points at infinity, which follow
// the turning of the camera.
func project(job *path.Job, middle *camera.Camera) map[probe]vec.Vec2 {
	const mostProbes, mostInPrimitive = 1 << 16, 256
	points, world := map[probe]vec.Vec2{}, &job.Scene.World
	add := func(key probe, fromCamera vec.Vec3) {
		local := job.Camera.Frame.ToLocal(fromCamera)
		if job.Camera.Projection == camera.Perspective {
			if local.Z >= 0 {
				return
			}
			local = local.Scale(-1 / local.Z)
		}
		points[key] = vec.V2(local.X/job.Camera.Half.X, local.Y/job.Camera.Half.Y)
	}
	for i, corner := range []vec.Vec2{{}, {X: -1, Y: -1}, {X: 1, Y: 1}} {
		if ray, _ := middle.Ray(corner, vec.Vec2{}); middle.Projection == camera.Perspective {
			add(probe{node: math.MaxUint32, vertex: uint32(i)}, ray.Direction)
		}
	}

	each := min(max(mostProbes/max(world.Instances.Len(), 1), 2), mostInPrimitive)
	copies, copyStride := map[uint32]uint32{}, world.Instances.Len()/mostProbes+1
	for _, instance := range world.Instances.Slice() {
		number := copies[instance.Node]
		if copies[instance.Node]++; (instance.Node+number)%copyStride != 0 {
			continue
		}
		eachVertex(instance.Mesh.In(world.Table), each, func(primitive, vertex uint32, p vec.Vec3) {
			add(probe{instance.Node, number, primitive, vertex}, instance.ToWorld.Point(p).Sub(job.Camera.Position))
		})
	}
	return points
}

// eachVertex visits about so many vertices of a mesh.
func eachVertex(mesh *geometry.Mesh, count uint32, visit func(primitive, vertex uint32, p vec.Vec3)) {
	primitives := mesh.Primitives.Len()
	for i := uint32(0); i < primitives; i += primitives/count + 1 {
		positions := mesh.Primitives.At(i).Positions
		for vertex := uint32(0); vertex < positions.Len(); vertex += positions.Len()/max(count/primitives, 1) + 1 {
			visit(i, vertex, *positions.At(vertex))
		}
	}
}

// distanceInView returns how many pixels a point moves. It counts if it passes near the image, since its triangles may
// reach into that.
func distanceInView(from, to vec.Vec2, job *path.Job) float64 {
	const near = 3
	if min(from.X, to.X) > near || max(from.X, to.X) < -near || min(from.Y, to.Y) > near || max(from.Y, to.Y) < -near {
		return 0
	}
	distance := math.Hypot(float64(to.X-from.X)*float64(job.Width)/2, float64(to.Y-from.Y)*float64(job.Height)/2)
	if math.IsNaN(distance) {
		return 0
	}
	return distance
}
