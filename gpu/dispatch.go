package gpu

import (
	"context"
	"encoding/binary"
	"time"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

const (
	// inFlight is how many dispatches the device has at once: one to run, and one to go on with.
	inFlight = 2
	// groupSize is the pixels of a workgroup: a tile, or as many from the worklist.
	groupSize = film.TileSide * film.TileSide
)

// pushConstants mirrors the block Dispatch in shaders/dispatch.glsl.
type pushConstants struct {
	job                               uint64
	pixels, guides, trails            deviceBuf
	structures, worklist              uint64
	firstGroup, samples               uint32
	endTile, assigns                  uint32
	slots, waiting, passedOn, lengths uint64
}

// deviceBuf mirrors [res.Buf].
type deviceBuf struct {
	address  uint64
	count, _ uint32
}

const pushSize = uint32(unsafe.Sizeof(pushConstants{}))

// dispatcher keeps the main queue fed with a task's schedule.
type dispatcher struct {
	*frame
	film *deviceFilm
	task *backend.Task
	plan *schedule

	wavefront *wavefront // nil if the kernel is in one piece

	counts *hal.Buffer // the worklist's length as each dispatch in flight found it
	sent   uint64      // dispatches so far
}

// flight is a dispatch that the device has been given.
type flight struct {
	dispatch
	sent  time.Time
	done  hal.Point
	count uint64 // its offset in counts
}

// run does the schedule, and reports the share that is done after each dispatch.
func (d *dispatcher) run(ctx context.Context, report func(share float64)) (err error) {
	if d.selection != nil {
		if d.counts, err = d.device.NewBuffer(4*inFlight, hal.Readback); err != nil {
			return err
		}
		defer d.counts.Close()
	}
	mostFlights := inFlight
	if d.wavefront != nil { // it has waited for its work by the time that it is launched
		mostFlights = 1
	}
	var flights []flight
	var landed time.Time
	for {
		for len(flights) < mostFlights {
			work, ok := d.plan.next()
			if !ok {
				break
			}
			f, err := d.launch(ctx, work)
			if err != nil {
				return err
			}
			flights = append(flights, f)
		}
		if len(flights) == 0 {
			report(1)
			return nil
		}
		if !landed.IsZero() {
			report(d.plan.share())
		}

		f := flights[0]
		if err := f.done.Wait(ctx); err != nil {
			return err
		}
		if d.selection != nil && f.first == 0 {
			d.plan.narrow((binary.LittleEndian.Uint32(d.counts.Bytes()[f.count:]) + groupSize - 1) / groupSize)
		}
		d.plan.record(f.dispatch, min(time.Since(f.sent), time.Since(landed)))
		flights, landed = flights[1:], time.Now()
	}
}

func (d *dispatcher) launch(ctx context.Context, work dispatch) (f flight, err error) {
	f = flight{dispatch: work, count: 4 * (d.sent % inFlight)}
	d.sent++
	scene, push := d.scene.value, d.constants()
	if before := work.samples - work.added; work.first == 0 && d.task.ReviewsAt(before) {
		if _, err := d.device.Main.Submit(ctx, "review", func(c *hal.Commands) { d.reviewTiles(c, before) }); err != nil {
			return f, err
		}
	}
	if d.selection == nil {
		push.firstGroup = d.task.FirstTile
	} else if work.first == 0 {
		if _, err := d.device.Main.Submit(ctx, "select", func(c *hal.Commands) { d.listPixels(c, f.count) }); err != nil {
			return f, err
		}
	}
	push.firstGroup, push.samples = push.firstGroup+work.first, work.samples
	f.sent = time.Now()
	if d.wavefront != nil {
		f.done, err = d.traceInStages(ctx, push, work.groups)
		return f, err
	}
	f.done, err = d.device.Main.Submit(ctx, "trace", func(c *hal.Commands) {
		c.Barrier(hal.StageTransfer|hal.StageCompute, hal.StageCompute)
		c.Compute().Dispatch(d.render[0], scene.structures.tlas, res.Bytes([]pushConstants{push}), [3]uint32{work.groups, 1, 1})
	}, scene.ready)
	return f, err
}

// reviewTiles lets adaptive sampling stop pixels, which all have so many samples. An invocation takes a tile.
func (d *dispatcher) reviewTiles(c *hal.Commands, samples uint32) {
	push := d.constants()
	push.samples, push.endTile = samples, d.task.FirstTile+d.task.Tiles
	c.Barrier(hal.StageTransfer|hal.StageCompute, hal.StageCompute)
	for first, groups := range split(d.device, (d.task.Tiles+groupSize-1)/groupSize) {
		push.firstGroup = d.task.FirstTile + first*groupSize
		c.Compute().Dispatch(d.review, nil, res.Bytes([]pushConstants{push}), [3]uint32{groups, 1, 1})
	}
}

// listPixels begins a pass by listing the pixels that are unfinished, so that whole subgroups do not run
// for the sake of a few. The list only ever shrinks, so the schedule need not wait to hear its length.
func (d *dispatcher) listPixels(c *hal.Commands, countOffset uint64) {
	count, push := d.film.worklist.Slice(0, 4), d.constants()
	c.Barrier(hal.StageTransfer|hal.StageCompute, hal.StageTransfer|hal.StageCompute)
	c.Transfer().Fill(count, 0)
	c.Barrier(hal.StageTransfer, hal.StageCompute)
	for first, groups := range split(d.device, d.task.Tiles) {
		push.firstGroup, push.samples = d.task.FirstTile+first, d.task.Samples
		c.Compute().Dispatch(d.selection, nil, res.Bytes([]pushConstants{push}), [3]uint32{groups, 1, 1})
	}
	c.Barrier(hal.StageTransfer|hal.StageCompute, hal.StageTransfer)
	c.Transfer().Copy(d.counts.All().Slice(countOffset, 4), count)
	c.Barrier(hal.StageTransfer, hal.StageHost)
}

func (d *dispatcher) constants() pushConstants {
	push := pushConstants{
		job:        d.film.job.Address(),
		pixels:     deviceBuf{address: d.film.parts[0].Address(), count: d.film.host.Pixels.Len()},
		guides:     deviceBuf{address: d.film.parts[1].Address(), count: d.film.host.Guides.Len()},
		trails:     deviceBuf{address: d.film.parts[2].Address(), count: d.film.host.Trails.Len()},
		structures: d.scene.value.structures.address,
	}
	if d.selection != nil {
		push.worklist = d.film.worklist.Address()
	}
	return push
}
