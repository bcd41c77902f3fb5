package shutter

import (
	"context"
	"time"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
)

// Shutter is the poses of one image.
type Shutter struct {
	Poses uint32
	// Prepare returns the job at a [Phase], and its frame, which the caller closes. The job must have [path.Job.IsPose] set.
	Prepare func(ctx context.Context, phase float64) (*path.Job, backend.Frame, error)
	// Overlaps says that the next pose is to be prepared while one is rendered.
	Overlaps bool
}

// pose is one that is being prepared.
type pose struct {
	number uint32
	ready  chan struct{} // closed once the rest is set
	job    *path.Job
	frame  backend.Frame
	err    error
}

// exposure is the state of one call of [Shutter.Render].
type exposure struct {
	*Shutter
	task  *backend.Task
	ahead *pose
}

// Render does a task, whose job and frame are those of the middle of the shutter's time.
func (s *Shutter) Render(ctx context.Context, middle backend.Frame, t *backend.Task) error {
	e := exposure{Shutter: s, task: t}
	defer e.dropAhead()
	done, most := t.Begun()
	if done == 0 {
		if err := e.findDepthAndID(ctx, middle); err != nil {
			return err
		}
	}
	for done < t.Samples {
		if t.ReviewsAt(done) {
			for tile := range t.Tiles {
				path.ReviewTile(t.Job, t.Film, t.FirstTile+tile, done)
			}
		}
		start, c := time.Now(), combAt(done, s.Poses)
		goal := min(c.end, t.NextStop(done))
		if err := e.renderComb(ctx, c, done, goal); err != nil {
			return err
		}
		each := time.Since(start) / time.Duration(goal-done)
		if done, _ = t.Begun(); done < goal || done >= most && t.Affordable(each) == 0 { // the time is up
			break
		}
	}
	t.Progress(1)
	return nil
}

// renderComb brings the pixels from one number of samples to another.
func (e *exposure) renderComb(ctx context.Context, c comb, done, goal uint32) error {
	t := e.task
	for tooth := range c.teeth {
		p := e.take(ctx, c.pose(tooth))
		if p.err != nil {
			return p.err
		}
		switch {
		case e.Overlaps && tooth+1 < c.teeth:
			e.ahead = e.start(ctx, c.pose(tooth+1))
		case e.Overlaps && goal < t.Samples:
			e.ahead = e.start(ctx, combAt(goal, e.Poses).pose(0))
		}

		// The film's pixels are reviewed between combs, and not by the back end.
		job, part := *p.job, *t
		job.Guide, job.Adaptive = t.Job.Guide, film.Adaptive{}
		part.Job, part.Samples = &job, goal
		part.Progress = func(share float64) {
			added := max(share*float64(goal)-float64(done), 0)
			t.Progress((float64(done) + (float64(tooth)*float64(goal-done)+added)/float64(c.teeth)) / float64(t.Samples))
		}
		err := e.renderTooth(ctx, p.frame, &part, c, tooth)
		p.frame.Close()
		if err == nil && t.Watcher != nil && t.Watcher.Due() {
			err = t.Watcher.Watch()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// resting is the [film.Pixel.Stopped] of a pixel that waits for another tooth.
const resting = 2

// renderTooth does a task for the pixels that take one tooth.
func (e *exposure) renderTooth(ctx context.Context, frame backend.Frame, part *backend.Task, c comb, tooth uint32) error {
	if c.teeth == 1 {
		return frame.Render(ctx, part)
	}
	part.Watcher, part.Deadline = nil, time.Time{} // nobody is to see the resting pixels, and the comb is to be whole
	pixels := part.Film.Pixels.Slice()
	for i := range pixels {
		if pixels[i].Stopped == 0 && c.toothOf(uint32(i), part.Job.Seed) != tooth {
			pixels[i].Stopped = resting
		}
	}
	err := frame.Render(ctx, part)
	for i := range pixels {
		pixels[i].Stopped &^= resting
	}
	return err
}

// take returns a pose once it is ready.
func (e *exposure) take(ctx context.Context, number uint32) *pose {
	if e.ahead == nil || e.ahead.number != number {
		e.dropAhead()
		e.ahead = e.start(ctx, number)
	}
	p := e.ahead
	e.ahead = nil
	<-p.ready
	return p
}

func (e *exposure) start(ctx context.Context, number uint32) *pose {
	p := &pose{number: number, ready: make(chan struct{})}
	go func() {
		defer close(p.ready)
		p.job, p.frame, p.err = e.Prepare(ctx, Phase(number, e.Poses))
	}()
	return p
}

func (e *exposure) dropAhead() {
	if p := e.ahead; p != nil {
		e.ahead = nil
		if <-p.ready; p.err == nil {
			p.frame.Close()
		}
	}
}

// findDepthAndID fills in the guides that cannot be averaged, from the middle of the shutter's time.
func (e *exposure) findDepthAndID(ctx context.Context, middle backend.Frame) error {
	t := e.task
	if t.Film.Guides.Len() == 0 {
		return nil
	}
	job := *t.Job
	job.MaxDepth, job.Adaptive = 0, film.Adaptive{}
	still := backend.Task{Job: &job, Film: backend.NewFilm(&job), FirstTile: t.FirstTile, Tiles: t.Tiles, Samples: 1, Progress: func(float64) {}}
	if err := middle.Render(ctx, &still); err != nil {
		return err
	}
	for i, g := range still.Film.Guides.Slice() {
		own := t.Film.Guides.At(uint32(i))
		own.Depth, own.ID = g.Depth, g.ID
	}
	return nil
}
