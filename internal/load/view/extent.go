package view

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
)

// framedPoses is how many poses of an animation the automatic camera is fitted to. It does not move.
const framedPoses = 17

// selection says which of the scene's visible points are measured. The zero value selects all.
type selection struct {
	nodes string // see [Options.Subject]
	trim  Trim
}

// subject returns what the automatic camera frames. Nodes that were asked for are framed whole.
func (o Options) subject() selection {
	if o.Subject != "" {
		return selection{nodes: o.Subject}
	}
	return selection{trim: o.Trim}
}

// extentQuery asks for the scene's support function in four directions: for each normal n, the largest
// n·p over the selected points p. It is the key of the cache.
type extentQuery struct {
	selection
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
	mu      sync.Mutex
	known   map[extentQuery][4]float64
	regions map[trimmedPose]region
}

type trimmedPose struct {
	selection
	pose int
}

// selected returns the selected pieces of a pose. The cache must be locked.
func (c *ExtentCache) selected(all pieces, key trimmedPose) pieces {
	if key.trim == TrimNothing {
		return all
	}
	r, ok := c.regions[key]
	if !ok {
		r = all.trimmed(key.trim)
		c.regions[key] = r
	}
	return all.where(r.holds)
}

// extents answers a query over the whole of the scene's animation. An empty scene has extents of 0.
func (s *Scene) extents(ctx context.Context, query extentQuery) (extent [4]float64, err error) {
	cache := s.Extents
	cache.mu.Lock()
	defer cache.mu.Unlock()
	if cache.known == nil {
		cache.known, cache.regions = map[extentQuery][4]float64{}, map[trimmedPose]region{}
	}
	extent, ok := cache.known[query]
	if ok {
		return extent, nil
	}
	var nodes []bool
	if query.nodes != "" {
		if nodes, err = s.FindNodes(query.nodes); err != nil {
			return extent, fmt.Errorf("%s: subject: %w", s.File, err)
		}
	}
	empty, pose := true, 0
	measure := func(p piece) {
		for _, corner := range p {
			for i, normal := range query.normals {
				if e := query.support(normal, xform.Widen(corner)); empty || e > extent[i] {
					extent[i] = e
				}
			}
			empty = false
		}
	}
	err = s.EachPose(ctx, framedPoses, func(world *geometry.World) {
		cache.selected(piecesOf(world, nodes), trimmedPose{query.selection, pose})(measure)
		pose++
	})
	if err != nil {
		return extent, fmt.Errorf("%s: %w", s.File, err)
	}
	if empty && nodes != nil {
		return extent, fmt.Errorf("%s: subject: there is nothing to see at %q, or it is hidden or in another scene", s.File, SplitNodes(query.nodes))
	}
	cache.known[query] = extent
	return extent, nil
}

var levelNormals = [4]xform.Vector{{1, 0, 0}, {-1, 0, 0}, {0, 0, 1}, {0, 0, -1}}
