package gpu

import (
	"context"
	"fmt"
	"sync"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/guide"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// deviceFilm is a task's film on the device, with its job.
type deviceFilm struct {
	device *hal.Device
	host   film.Film
	task   *backend.Task // once it is sent
	held   holdings
	size   uint64 // of all that it holds

	unsettled sync.Mutex // held while work is queued that leaves pixels with a part of a sample

	job      hal.Span
	parts    []hal.Span   // the pixels, the guides and the trails
	worklist hal.Span     // if there is one: a count, and the indices of that many pixels
	copies   []hal.Span   // of the parts, once there has been a snapshot
	arrivals [][]byte     // where the parts are read to
	arrived  []film.Pixel // the first of those
}

func (f *deviceFilm) hostParts() [][]byte {
	return [][]byte{res.Bytes(f.host.Pixels.Slice()), res.Bytes(f.host.Guides.Slice()), res.Bytes(f.host.Trails.Slice())}
}

func (f *deviceFilm) alloc(sizes ...int) (spans []hal.Span, err error) {
	for _, size := range sizes {
		a, err := f.device.Alloc(uint64(size), hal.Granule)
		if err != nil {
			return nil, err
		}
		spans, f.held, f.size = append(spans, a.Span), append(f.held, a), f.size+a.Size
	}
	return spans, nil
}

// send puts a task's job and film on the device, for the main queue.
func (f *deviceFilm) send(ctx context.Context, linker *res.Linker, t *backend.Task, listed bool) error {
	f.task = t
	linker, err := f.sendGuide(ctx, linker, &t.Job.Guide)
	if err != nil {
		return err
	}
	job, err := res.Encode(linker, t.Job)
	if err != nil {
		return err
	}
	contents, listSize := append(f.hostParts(), job), 0
	if listed {
		listSize = 4 * (1 + int(t.Tiles)*groupSize)
	}
	spans, err := f.alloc(len(contents[0]), len(contents[1]), len(contents[2]), len(job), listSize)
	if err != nil {
		return err
	}
	f.parts, f.job, f.worklist = spans[:3], spans[3], spans[4]
	return f.device.Main.Upload(ctx, spans[:4], func(i int) ([]byte, error) { return contents[i], nil })
}

// sendGuide puts what a job has learned on the device, and returns a linker that knows of it too.
func (f *deviceFilm) sendGuide(ctx context.Context, scene *res.Linker, field *guide.Field) (*res.Linker, error) {
	if field.Empty() {
		return scene, nil
	}
	contents := [][]byte{res.Bytes(field.Nodes.Slice()), res.Bytes(field.Cells.Slice()), res.Bytes(field.Blocks.Slice())}
	spans, err := f.alloc(len(contents[0]), len(contents[1]), len(contents[2]))
	if err != nil {
		return nil, err
	}
	for i, span := range spans {
		scene = scene.With(contents[i], span.Address())
	}
	return scene, f.device.Main.Upload(ctx, spans, func(i int) ([]byte, error) { return contents[i], nil })
}

// snapshot brings the task's film up to date while the tracing goes on. That only waits for a copy
// within the device, between two dispatches; the slow way to the host is the transfer queue's.
func (f *deviceFilm) snapshot(ctx context.Context) (err error) {
	if f.copies == nil {
		if f.copies, err = f.alloc(int(f.parts[0].Size), int(f.parts[1].Size), int(f.parts[2].Size)); err != nil {
			return fmt.Errorf("copying the film: %w", err)
		}
	}
	f.unsettled.Lock()
	_, err = f.device.Main.Submit(ctx, "snapshot", func(c *hal.Commands) {
		c.Barrier(hal.StageDevice, hal.StageTransfer)
		for i, part := range f.parts {
			c.Transfer().Copy(f.copies[i], part)
		}
	})
	f.unsettled.Unlock()
	if err != nil {
		return fmt.Errorf("copying the film: %w", err)
	}
	return f.read(ctx, f.copies, 0)
}

// read replaces the task's film with the parts or their copies, which it uses up. The film does not change
// until all has arrived: should the device fail half way, the CPU must be able to go on from it. Nor
// does it change if a pixel lacks the samples that are due.
func (f *deviceFilm) read(ctx context.Context, from []hal.Span, due uint32) error {
	if f.arrivals == nil {
		f.arrived = make([]film.Pixel, f.host.Pixels.Len())
		f.arrivals = [][]byte{res.Bytes(f.arrived), make([]byte, from[1].Size), make([]byte, from[2].Size)}
	}
	if err := f.device.Main.Download(ctx, f.arrivals, from); err != nil {
		return fmt.Errorf("reading the film: %w", err)
	}
	if err := verifyPixels(f.task, f.arrived, due); err != nil {
		return err
	}
	for i, part := range f.hostParts() {
		copy(part, f.arrivals[i])
	}
	return nil
}

func (f *deviceFilm) Close() { f.held.Close() }
