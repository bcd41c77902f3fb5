package gpu

import (
	"context"
	"fmt"
	"time"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// pushConstants mirrors the block Dispatch in shaders/render.comp.
type pushConstants struct {
	job, pixels        uint64
	pixelCount, _      uint32
	firstTile, samples uint32
}

const pushSize = uint32(unsafe.Sizeof(pushConstants{}))

// Render returns the job's pixels with the given number of samples. It calls progress with the share
// that is done.
func (r *Renderer) Render(ctx context.Context, job *path.Job, samples uint32, progress func(done float64)) ([]film.Pixel, error) {
	pixels := make([]film.Pixel, job.Width*job.Height)
	memory := r.device.NewArena()
	defer memory.Close()
	settings, image, err := r.begin(ctx, memory, job, uint64(len(res.Bytes(pixels))))
	if err != nil {
		return nil, fmt.Errorf("setting up the film: %w", err)
	}

	push := pushConstants{job: settings.Address(), pixels: image.Address(), pixelCount: uint32(len(pixels))}
	plan := newSchedule(job.Tiles.Count, samples, r.device.Adapter().Limits.MaxGroupCount[0])
	for !plan.finished() {
		work := plan.next()
		push.firstTile, push.samples = work.firstTile, work.samples
		start := time.Now()
		err := r.device.Run(ctx, func(c *hal.Commands) {
			c.Barrier(hal.StageTransfer|hal.StageCompute, hal.StageCompute)
			c.Compute().Dispatch(r.pipeline, r.tlas, res.Bytes([]pushConstants{push}), [3]uint32{work.tiles, 1, 1})
		})
		if err != nil {
			return nil, fmt.Errorf("tracing: %w", err)
		}
		plan.record(work, time.Since(start))
		progress(plan.share())
	}
	if err := receive(ctx, r.device, pixels, image); err != nil {
		return nil, fmt.Errorf("reading the film: %w", err)
	}
	return pixels, nil
}

// begin puts the job on the device, and an empty film of the given size in bytes.
func (r *Renderer) begin(ctx context.Context, memory *hal.Arena, job *path.Job, size uint64) (settings, image hal.Span, err error) {
	if settings, err = memory.Alloc(uint64(unsafe.Sizeof(*job)), bufferAlignment); err != nil {
		return settings, image, err
	}
	if image, err = memory.Alloc(size, bufferAlignment); err != nil {
		return settings, image, err
	}
	err = send(ctx, r.device, []hal.Span{settings}, func(int) ([]byte, error) { return res.Encode(r.linker, job) })
	if err == nil {
		err = r.device.Run(ctx, func(c *hal.Commands) { c.Transfer().Fill(image, 0) })
	}
	return settings, image, err
}
