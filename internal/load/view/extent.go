package view

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
)

const (
	// framedPoses is how many poses of an animation the automatic camera is fitted to. It does not move.
	framedPoses = 17
	// exactPoints is how many vertices of a pose are measured before bounding boxes stand in for the rest.
	exactPoints = 1 << 22
)

// extentQuery asks for the scene's support function in four directions: for each normal n, the largest
// n·p over the scene's points p. It is the key of the cache, so it holds whatever selects those points.
type extentQuery struct {
	normals [4]xform.Vector
	// swept measures the solid that the scene sweeps out in a full turn about the vertical through axis.
	swept bool
	axis  xform.Vector
}

// support returns the extent of one point, or of the circle that it sweeps, along a normal.
func (q *extentQuery) support(normal, point xform.Vector) float64 {
	if !q.swept {
		return normal.Dot(point)
	}
	x, z := point[0]-q.axis[0], point[2]-q.axis[2]
	return normal.Dot(q.axis) + normal[1]*point[1] + math.Sqrt((normal[0]*normal[0]+normal[2]*normal[2])*(x*x+z*z))
}

// ExtentCache remembers the measurements of one scene or animation. The zero value is ready for use by
// any number of goroutines.
type ExtentCache struct {
	mu    sync.Mutex
	known map[extentQuery][4]float64
}

// extents answers a query over the whole of the scene's animation. An empty scene has extents of 0.
func (s *Scene) extents(ctx context.Context, query extentQuery) ([4]float64, error) {
	cache := s.Extents
	cache.mu.Lock()
	defer cache.mu.Unlock()
	extent, ok := cache.known[query]
	if ok {
		return extent, nil
	}
	first := true
	err := s.EachPose(ctx, framedPoses, func(world *geometry.World) {
		eachFramedPoint(world, func(point xform.Vector) {
			for i, normal := range query.normals {
				if e := query.support(normal, point); first || e > extent[i] {
					extent[i] = e
				}
			}
			first = false
		})
	})
	if err != nil {
		return extent, fmt.Errorf("%s: %w", s.File, err)
	}
	if cache.known == nil {
		cache.known = map[extentQuery][4]float64{}
	}
	cache.known[query] = extent
	return extent, nil
}

// eachFramedPoint visits the points that the automatic camera must contain, in world space. They are the
// vertices of every instance or, after [exactPoints] of those, the corners of each instance's bounding box.
func eachFramedPoint(world *geometry.World, visit func(xform.Vector)) {
	budget, boxes := exactPoints, boxCache{}
	for i := range world.Instances.Len() {
		instance := world.Instances.At(i)
		visitLocal := func(p vec.Vec3) {
			visit(xform.Widen(instance.ToWorld.Point(p)))
			budget--
		}
		if budget > 0 {
			eachVertex(instance.Mesh.In(world.Table), visitLocal)
			continue
		}
		box := boxes.of(world, instance.Mesh)
		for corner := range 8 {
			visitLocal(box.Corner(corner))
		}
	}
}
