package photo

import (
	"context"
	"math"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/backend/cpu"
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/trace"
	"github.com/metatron-render/metatron/internal/load/view"
)

// Set is a scene that can be staged in several ways. The renderer fills it in.
type Set struct {
	view.Survey
	// Moments are those at which the scene is metered.
	Moments []Moment
	// Load returns the job for a plan at a moment. A nil plan gives the scene under its own lights alone.
	Load func(ctx context.Context, plan *Plan, at Moment) (*path.Job, error)
	// Prepare makes the job that was loaded last ready on the CPU.
	Prepare func(ctx context.Context, job *path.Job) (*cpu.Frame, error)
}

// Moment is a time of an animation, in seconds, with an angle of a turntable, in degrees.
type Moment struct{ Time, Angle float64 }

// Moments spreads a few moments over an animation from start to end, and around a turntable if there is one.
// The first has the angle 0.
func Moments(start, end float64, turntable bool) []Moment {
	const count = 4
	if start == end && !turntable {
		return []Moment{{Time: start}}
	}
	moments := make([]Moment, count)
	for i := range moments {
		moments[i].Time = start + (end-start)*(float64(i)+0.5)/count
		if turntable {
			moments[i].Angle = 360 * float64(i) / count
		}
	}
	return moments
}

// The size of a probe: its pixels in all, and the samples of each.
const probePixels, probeSamples = 2500, 16

// read returns a reading for each pixel of a small image of each moment.
func (set *Set) read(ctx context.Context, plan *Plan) (all readings, err error) {
	for _, moment := range set.Moments {
		job, err := set.Load(ctx, plan, moment)
		if err != nil {
			return nil, err
		}
		job = probeOf(*job)
		frame, err := set.Prepare(ctx, job)
		if err != nil {
			return nil, err
		}
		lit, err := render(ctx, frame, *job, job.MaxDepth)
		if err != nil {
			return nil, err
		}
		emitted, err := render(ctx, frame, *job, 0) // from the same camera rays
		if err != nil {
			return nil, err
		}
		query := frame.NewQuery()
		for i := range job.Width * job.Height {
			rgb := lit.Pixels.At(i).Mean.XYZ()
			r := reading{
				brightness: float64(rgb.Greatest()),
				reflected:  float64(max(rgb.Sub(emitted.Pixels.At(i).Mean.XYZ()).Luminance(), 0)),
				albedo:     float64(lit.Guides.At(i).Albedo.Luminance()),
			}
			set.locate(&r, job, query, i)
			all = append(all, r)
		}
	}
	return all, nil
}

// probeOf returns a small job with the same camera. Each pixel is a point sample, so that thin things are not mixed
// with the background, which is black.
func probeOf(job path.Job) *path.Job {
	aspect := min(max(float64(job.Width)/float64(job.Height), 1.0/16), 16)
	job.Width, job.Height = uint32(math.Sqrt(probePixels*aspect)), uint32(math.Sqrt(probePixels/aspect))
	job.Tiles, job.Filter, job.Camera.LensRadius = film.NewTiles(job.Width, job.Height), film.Filter{}, 0
	job.Features = job.Features&^(feature.TransparentGlass|feature.IndirectClamp) | feature.Guides
	job.Seed, job.Adaptive, job.Clamp, job.ToOutput = 0, film.Adaptive{}, math.MaxFloat32, xform.Identity().Affine()
	job.HasBackground, job.Background = 1, vec.Vec4{}
	return &job
}

func render(ctx context.Context, frame *cpu.Frame, job path.Job, maxDepth uint32) (film.Film, error) {
	job.MaxDepth = maxDepth
	task := backend.Task{Job: &job, Film: backend.NewFilm(&job), Tiles: job.Tiles.Count, Samples: probeSamples, Progress: func(float64) {}}
	return task.Film, frame.Render(ctx, &task)
}

// locate finds out what a pixel shows, and which back faces the camera sees it through.
func (set *Set) locate(r *reading, job *path.Job, query *trace.Query, pixel uint32) {
	x, y := float32(pixel%job.Width)+0.5, float32(pixel/job.Width)+0.5
	ray, tMax := job.Camera.Ray(vec.V2(2*x/float32(job.Width)-1, 1-2*y/float32(job.Height)), vec.Vec2{})
	world := &job.Scene.World
	var hit geometry.Hit
	if !trace.Closest(query, world, ray, tMax, true, sample.Keyed{}, &hit) {
		r.seen = r.brightness > 0 // a medium
		r.subject = r.seen
		return
	}
	r.seen, r.subject = true, set.Holds(xform.Widen(ray.At(hit.T)))

	// Steps of this fraction of the distance clear rounding errors, and the back of a two-faced sheet.
	const step, mostShells = 1e-3, 8
	end, t := hit.T, float32(0)
	for range mostShells {
		rest := geometry.Ray{Origin: ray.At(t), Direction: ray.Direction}
		left := min((1-step)*end, f32.Far) - t
		if left <= 0 || !trace.Closest(query, world, rest, left, false, sample.Keyed{}, &hit) {
			return
		}
		if t += hit.T + step*end; hit.Back {
			r.shells = append(r.shells, int(world.Instances.At(hit.Instance).Node))
		}
	}
}
