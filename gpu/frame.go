package gpu

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/kernel/feature"
)

// frame is a job that is ready to be traced.
type frame struct {
	device    *hal.Device
	features  feature.Set
	scene     *shared[*deviceScene]
	render    []*hal.Pipeline // the kernel in one piece, or its stages
	review    *hal.Pipeline   // nil without adaptive sampling
	selection *hal.Pipeline   // nil unless unfinished pixels are listed
	sceneSize uint64
	filmSize  atomic.Uint64 // with all that the latest task needed beside it
}

// Render is part of [backend.Frame].
func (f *frame) Render(ctx context.Context, t *backend.Task) error {
	image := &deviceFilm{device: f.device, host: t.Film}
	defer image.Close()
	if err := image.send(ctx, f.scene.value.linker, t, f.selection != nil); err != nil {
		return hal.Explain(fmt.Errorf("setting up the film: %w", err))
	}
	err := f.trace(ctx, t, image)
	f.filmSize.Store(image.size)
	switch {
	case err == nil:
		err = image.read(context.WithoutCancel(ctx), image.parts, samplesDue(t))
	case errors.Is(err, ctx.Err()) && t.Watcher != nil: // a cancelled task that is watched keeps its samples too
		err = cmp.Or(image.read(context.WithoutCancel(ctx), image.parts, 0), err)
	}
	return hal.Explain(err)
}

// trace leaves the device to a goroutine that does nothing else, so that it never waits while this one
// draws progress, shows a preview or writes a checkpoint.
func (f *frame) trace(ctx context.Context, t *backend.Task, image *deviceFilm) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	adapter := f.device.Adapter()
	d := dispatcher{frame: f, film: image, task: t, plan: newSchedule(t, adapter.Limits.MaxGroupCount[0], fillingOf(adapter.Kind))}
	if len(f.render) > 1 {
		var err error
		if d.wavefront, err = image.newWavefront(t.Tiles); err != nil {
			return fmt.Errorf("making room for the paths: %w", err)
		}
		d.plan.maxGroups, d.plan.target = d.wavefront.groups, stagedDispatchTime
	}
	shares := make(chan float64, 1) // the latest
	var failure error
	go func() {
		defer close(shares)
		failure = d.run(ctx, func(share float64) {
			select {
			case <-shares:
			default:
			}
			shares <- share
		})
	}()

	var err error
	for share := range shares {
		if err == nil && ctx.Err() == nil {
			if err = attend(ctx, t, image, share); err != nil {
				stop()
			}
		}
	}
	if err == nil && failure != nil {
		return fmt.Errorf("tracing: %w", failure)
	}
	return cmp.Or(err, ctx.Err())
}

// attend tells those who follow a task how far it is.
func attend(ctx context.Context, t *backend.Task, image *deviceFilm, share float64) error {
	if t.Progress(share); share == 1 || t.Watcher == nil || !t.Watcher.Due() {
		return nil
	}
	if err := image.snapshot(ctx); err != nil {
		return err
	}
	return t.Watcher.Watch()
}

// Memory is part of [backend.Frame].
func (f *frame) Memory() backend.Memory {
	peak := f.device.Usage()
	return backend.Memory{
		Scene: f.sceneSize, Acceleration: f.scene.value.structures.size, Film: f.filmSize.Load(),
		Scratch: peak.Scratch, Staging: peak.Staging, Allocated: peak.Allocated,
	}
}

// Compilation is part of [backend.Compiled].
func (f *frame) Compilation() *backend.Compilation {
	c := &backend.Compilation{}
	for i, pipeline := range f.render {
		s, err := pipeline.Statistics()
		if s == nil || err != nil { // an image is not lost for want of them
			return nil
		}
		if c.SubgroupSize = int(s.SubgroupSize); len(f.render) == 1 {
			c.Figures = s.Figures
			break
		}
		if c.Stages == nil {
			c.Stages = map[string]map[string]float64{}
		}
		c.Stages[stageNames[stagesOf(f.features)[i]]] = s.Figures
	}
	return c
}

// Close is part of [backend.Frame].
func (f *frame) Close() {
	f.scene.Close()
	f.scene = nil
}
