package metatron

import (
	"context"
	"fmt"

	"github.com/metatron-render/metatron/internal/backend/cpu"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/output/photo"
	"github.com/metatron-render/metatron/scene"
)

// photoPlan is the latest plan, which serves all the frames of a sequence.
type photoPlan struct {
	photo.Plan
	key       string
	unchanged func() bool
}

// planPhoto returns the plan for a scene, which depends on neither the frame nor the part that is rendered.
func (r *Renderer) planPhoto(ctx context.Context, file string, o Options) (*photo.Plan, error) {
	o = o.at(photo.Moment{})
	o.Shard, o.Seed = Shard{}, 0
	key := fmt.Sprintf("%q", []any{file, o.AssetRoot, o.Environment, o.AllowMissing, o.table().Recorded()})
	if last := r.plan; last != nil && last.key == key && last.unchanged() {
		return &last.Plan, nil
	}
	defer profile.Begin(ctx, "meter")()
	set, err := r.photoSet(ctx, file, o)
	if err != nil {
		return nil, err
	}
	plan, err := photo.Make(ctx, set)
	if err != nil {
		return nil, err
	}
	r.plan = &photoPlan{plan, key, r.loader.Watch()}
	return &r.plan.Plan, nil
}

// at returns the options of another frame of the same sequence.
func (o *Options) at(moment photo.Moment) Options {
	frame := *o
	if o.isAnimated() {
		frame.Time = &moment.Time
	}
	if o.Orbit != nil {
		frame.Orbit = &moment.Angle
	}
	return frame
}

// forPlan leaves cloth unsimulated, since a plan looks at many times and must not depend on the frame's.
func (o *Options) forPlan() scene.Options {
	options := o.forLoader()
	options.Cloth.AtRest = true
	return options
}

// photoSet lets package photo load and render the scene.
func (r *Renderer) photoSet(ctx context.Context, file string, o Options) (*photo.Set, error) {
	alone := o
	alone.Environment, alone.Ground = "none", noGround
	loaded, err := r.loader.Load(ctx, file, alone.forPlan())
	if err != nil {
		return nil, err
	}
	set := &photo.Set{}
	if set.Survey, err = loaded.Survey(ctx, o.forCamera()); err != nil {
		return nil, err
	}
	set.Moments = photo.Moments(set.Start, set.End, o.Orbit != nil)

	set.Load = func(ctx context.Context, plan *photo.Plan, moment photo.Moment) (*path.Job, error) {
		frame, shells := alone.at(moment), []int(nil)
		if plan != nil {
			frame, shells = o.at(moment), plan.Shells
			frame.stage(plan)
		}
		p, err := r.loadOpened(ctx, file, &frame, frame.forPlan(), shells)
		loaded = p.scene
		return p.job, err
	}
	host, onHost := r.device.backend.(*cpu.Backend) // whose BVH the render can then use too
	if !onHost {
		host = cpu.New(o.Threads)
	}
	set.Prepare = func(ctx context.Context, job *path.Job) (*cpu.Frame, error) {
		frame, err := prepareOnHost(ctx, host, loaded, job)
		if err != nil && onHost {
			_ = r.closeDevice() // a back end is spoilt by an error; that of the CPU closes without one
		}
		return frame, err
	}
	return set, nil
}

func prepareOnHost(ctx context.Context, host *cpu.Backend, loaded *scene.Scene, job *path.Job) (*cpu.Frame, error) {
	loaded.Deform()
	pool, _ := loaded.Resources()
	frame, err := host.Prepare(ctx, pool, job)
	if err != nil {
		return nil, err
	}
	return frame.(*cpu.Frame), nil
}
