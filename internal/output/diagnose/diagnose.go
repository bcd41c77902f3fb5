// Package diagnose finds out why a render is black or empty, by casting a few rays at its scene on the host.
package diagnose

import (
	"slices"

	"github.com/metatron-render/metatron/internal/backend/bvh"
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

const (
	// viewProbes is the most points of the image that are examined.
	viewProbes = 4096
	// enoughLit is the number of points that are not black that ends the search, if they are 3 in 4.
	enoughLit = 64
	// edgeWidth is how many pixels the filter can carry the background into a subject.
	edgeWidth = 2
)

// MayBeBlank reports whether a render could be black or empty, from its premultiplied RGBA and its counts of paths
// and rays. It spares a GPU's render the BVH that [Explain] needs.
func MayBeBlank(job *path.Job, rgba []float32, paths, rays uint64) bool {
	var opaque, black int
	limit := darkLimit(rgba)
	for p := range slices.Chunk(rgba, 4) {
		if p[3] > 0.9 {
			opaque++
			if isDark(p, limit) {
				black++
			}
		}
	}
	pixels := len(rgba) / 4
	empty := rays-paths <= paths/1000 || opaque <= pixels/1000
	blackBackground := job.HasBackground == 0 && job.Scene.Lights.Environment.Empty() ||
		job.HasBackground != 0 && job.Background.XYZ() == vec.Vec3{}
	return empty || black >= opaque*9/10 || !blackBackground && black >= pixels/20
}

// isDark leaves out clear glass, through which a transparent background shows.
func isDark(pixel []float32, limit float32) bool {
	return max(pixel[0], pixel[1], pixel[2]) <= limit && pixel[3] >= 0.5
}

// darkLimit returns the value below which a pixel looks black beside the rest: 1% of the 90th percentile.
func darkLimit(rgba []float32) float32 {
	var values []float32
	for i := 0; i < len(rgba); i += 4 * (len(rgba)/4/viewProbes | 1) {
		values = append(values, max(rgba[i], rgba[i+1], rgba[i+2], 0))
	}
	slices.Sort(values)
	return values[len(values)*9/10] / 100
}

// Explain returns one line on why a render shows nothing, with a remedy. It returns "" if the render shows something.
// rgba is its pixels, and tree the BVH of its scene.
func Explain(job *path.Job, tree *bvh.Scene, rgba []float32) string {
	p := &prober{job: job, world: &job.Scene.World, query: trace.NewQuery(tree), traversal: tree.NewQuery()}
	var dark []point
	var black, lit, edges int // the first counts those of the dark points that have no light at all
	limit := darkLimit(rgba)
	for n := uint32(0); n < viewProbes && lit+edges < max(enoughLit, 3*len(dark)); n++ {
		at := p.imagePoint(n)
		seen, found := p.look(at, n)
		switch pixel := rgba[4*(int(at.Y)*int(job.Width)+int(at.X)):]; {
		case !found:
		case isDark(pixel, limit):
			dark = append(dark, seen)
			if isDark(pixel, 0) {
				black++
			}
		case p.isNearEdge(at, n):
			edges++
		default:
			lit++
		}
	}
	switch {
	case len(dark)+lit+edges == 0:
		if cause := p.whyEmpty(); cause != "" {
			return "the picture is empty: " + cause
		}
	case black > 100*lit && 10*black > 9*len(dark) && 3*black > edges:
		return "what is in view is black: " + p.whyBlack(dark)
	case len(dark) > 2*lit && 3*len(dark) > edges && p.measureLighting(dark).isClosed() && !p.isCameraEnclosed():
		return "most of what is in view is black: " + closedShell // its outside is lit, or a little light leaks in
	}
	return ""
}

// prober casts rays at one job's scene.
type prober struct {
	job       *path.Job
	world     *geometry.World
	query     *trace.Query
	traversal *bvh.Query // it finds surfaces that the kernel passes through too
}

// point is a point of a surface that the camera sees.
type point struct {
	surface geometry.Surface
	normal  vec.Vec3 // on the camera's side
	back    bool
}

// The dimensions of a probe's random numbers.
const (
	forImage sample.Dimension = iota
	forAlpha
	forDirection
	forLight
	forWavelengths
)

func (p *prober) sampler(n uint32) *sample.Sampler {
	return new(sample.NewSampler(p.job.Scene.Sobol, 0, 0, n))
}

// imagePoint returns the n-th of some evenly spread points, in pixels from the top left.
func (p *prober) imagePoint(n uint32) vec.Vec2 {
	u, width, height := p.sampler(n).Get4D(forImage), float32(p.job.Width), float32(p.job.Height)
	return vec.V2(min(u.X*width, width-0.01), min(u.Y*height, height-0.01))
}

func (p *prober) cameraRay(at vec.Vec2) (ray geometry.Ray, tMax float32) {
	return p.job.Camera.Ray(vec.V2(2*at.X/float32(p.job.Width)-1, 1-2*at.Y/float32(p.job.Height)), vec.Vec2{})
}

// look returns what the camera sees at a point of the image.
func (p *prober) look(at vec.Vec2, n uint32) (seen point, found bool) {
	ray, tMax := p.cameraRay(at)
	var hit geometry.Hit
	if !trace.Closest(p.query, p.world, ray, tMax, true, p.sampler(n).Keyed(forAlpha), &hit) {
		return seen, false
	}
	if seen.surface.Locate(p.world, &hit); seen.surface.IsShape() {
		seen.surface.PlaceAt(p.world.Table, ray.At(hit.T))
	} else {
		seen.surface.Place()
	}
	seen.normal, seen.back = seen.surface.N, seen.surface.N.Dot(ray.Direction) > 0
	if seen.back {
		seen.normal = seen.normal.Neg()
	}
	return seen, true
}

// isNearEdge reports whether a pixel may owe its light to the background.
func (p *prober) isNearEdge(at vec.Vec2, n uint32) bool {
	return slices.ContainsFunc([]vec.Vec2{{X: -1, Y: -1}, {X: 1, Y: -1}, {X: -1, Y: 1}, {X: 1, Y: 1}}, func(corner vec.Vec2) bool {
		_, found := p.look(at.Add(corner.Scale(edgeWidth)), n)
		return !found
	})
}

// isBlocked reports whether a ray meets either side of a surface.
func (p *prober) isBlocked(ray geometry.Ray, tMax float32, n uint32) bool {
	var hit geometry.Hit
	return trace.Closest(p.query, p.world, ray, tMax, false, p.sampler(n).Keyed(forAlpha), &hit)
}

// isCameraEnclosed reports whether there is a surface in every direction from the camera.
func (p *prober) isCameraEnclosed() bool {
	const directions = 256
	for n := range uint32(directions) {
		ray := geometry.Ray{Origin: p.job.Camera.Position, Direction: sample.Sphere(p.sampler(n).Get4D(forDirection).XY())}
		if !p.isBlocked(ray, f32.Far, n) {
			return false
		}
	}
	return true
}
