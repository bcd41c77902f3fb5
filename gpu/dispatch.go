package gpu

import (
	"cmp"
	"context"
	"fmt"
	"time"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/task"
)

// pushConstants mirrors the block Dispatch in shaders/render.comp.
type pushConstants struct {
	job                uint64
	pixels, guides     deviceBuf
	firstTile, samples uint32
}

// deviceBuf mirrors [res.Buf].
type deviceBuf struct {
	address  uint64
	count, _ uint32
}

const pushSize = uint32(unsafe.Sizeof(pushConstants{}))

// Render does a task.
func (r *Renderer) Render(ctx context.Context, t *task.Task) error {
	memory := r.device.NewArena()
	defer memory.Close()
	f, err := r.sendFilm(ctx, memory, t)
	if err != nil {
		return fmt.Errorf("setting up the film: %w", err)
	}
	err = r.trace(ctx, t, f)
	if err != nil && (ctx.Err() == nil || t.Watcher == nil) {
		return err
	}
	// A cancelled task that is watched keeps its samples too.
	return cmp.Or(err, f.read(context.WithoutCancel(ctx), r.device))
}

func (r *Renderer) trace(ctx context.Context, t *task.Task, f *deviceFilm) error {
	push := f.push
	plan := newSchedule(t, r.device.Adapter().Limits.MaxGroupCount[0])
	for !plan.finished() {
		work := plan.next()
		push.firstTile, push.samples = t.FirstTile+work.firstTile, work.samples
		start := time.Now()
		err := r.device.Run(ctx, func(c *hal.Commands) {
			c.Barrier(hal.StageTransfer|hal.StageCompute, hal.StageCompute)
			c.Compute().Dispatch(r.pipeline, r.tlas, res.Bytes([]pushConstants{push}), [3]uint32{work.tiles, 1, 1})
		})
		if err != nil {
			return fmt.Errorf("tracing: %w", err)
		}
		plan.record(work, time.Since(start))
		t.Progress(plan.share())
		if !plan.finished() && t.Watcher != nil && t.Watcher.Due() {
			if err := f.read(context.WithoutCancel(ctx), r.device); err != nil {
				return err
			}
			if err := t.Watcher.Watch(); err != nil {
				return err
			}
		}
	}
	return nil
}

// deviceFilm is a task's film on the device.
type deviceFilm struct {
	push  pushConstants
	host  [][]byte
	spans []hal.Span
}

// sendFilm puts a task's job and film on the device.
func (r *Renderer) sendFilm(ctx context.Context, memory *hal.Arena, t *task.Task) (*deviceFilm, error) {
	job, err := res.Encode(r.linker, t.Job)
	if err != nil {
		return nil, err
	}
	parts := [][]byte{job, res.Bytes(t.Film.Pixels.Slice()), res.Bytes(t.Film.Guides.Slice())}
	spans := make([]hal.Span, len(parts))
	for i, part := range parts {
		if spans[i], err = memory.Alloc(max(uint64(len(part)), bufferAlignment), bufferAlignment); err != nil {
			return nil, err
		}
	}
	f := &deviceFilm{host: parts[1:], spans: spans[1:], push: pushConstants{
		job:    spans[0].Address(),
		pixels: deviceBuf{address: spans[1].Address(), count: t.Film.Pixels.Len()},
		guides: deviceBuf{address: spans[2].Address(), count: t.Film.Guides.Len()},
	}}
	return f, send(ctx, r.device, spans, func(i int) ([]byte, error) { return parts[i], nil })
}

// read brings the task's film up to date.
func (f *deviceFilm) read(ctx context.Context, device *hal.Device) error {
	for i, part := range f.host {
		if err := receive(ctx, device, part, f.spans[i]); err != nil {
			return fmt.Errorf("reading the film: %w", err)
		}
	}
	return nil
}
