package trace

import (
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
)

// Crossing is where a ray passes the invisible boundary of a medium, which other queries ignore. Crossings
// are all found along the same ray, without offsetting it, so that none is skipped and none hides a surface
// that lies against it.
type Crossing struct {
	Hit  geometry.Hit
	More bool // whether there is any further one
}

// Next finds the crossing after this one, before tMax. Start with a zero Hit and More set.
func (c *Crossing) Next(q *Query, world *geometry.World, ray geometry.Ray, tMax float32) bool {
	last, count := c.Hit, uint32(0)
	var hit geometry.Hit
	q.begin(ray, tMax, false, false)
	for q.proceed(&hit) {
		var surface geometry.Surface
		surface.Locate(world, &hit)
		if surface.IsShape() || !material.Of(world, &surface).Features.Has(feature.Invisible) || !before(last, hit) {
			continue
		}
		count++
		if count == 1 || before(hit, c.Hit) {
			c.Hit = hit
		}
	}
	c.More = count > 1
	return count > 0
}

// before orders crossings by distance, and breaks ties between boundaries that coincide.
func before(a, b geometry.Hit) bool {
	if a.T != b.T {
		return a.T < b.T
	}
	return a.Instance < b.Instance || a.Instance == b.Instance && a.Geometry < b.Geometry
}
