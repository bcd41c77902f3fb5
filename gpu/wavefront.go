package gpu

import (
	"context"
	"encoding/binary"
	"math/bits"
	"time"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

const (
	// mostSlots is enough paths to fill a large GPU.
	mostSlots = 1 << 18
	// turnsInSubmission is how many turns of the path loop the device is given at once.
	turnsInSubmission = 4
	// stagedDispatchTime replaces dispatchTime. Such a dispatch is many short submissions, so no watchdog limits it, and
	// the device runs half empty towards its end.
	stagedDispatchTime = 400 * time.Millisecond
)

// needsStages reports whether the kernel in one piece would spill registers for a job's features. The rule follows what
// RADV makes of them, which registers_linux_test.go holds.
func needsStages(f feature.Set) bool {
	const (
		glass  = feature.ThinGlass | feature.SolidGlass
		layers = feature.Anisotropy | feature.Iridescence | feature.Clearcoat | feature.Sheen | feature.DiffuseTransmission | feature.Conductor
		state  = feature.Guides | feature.Ground | feature.Learning // what a path carries besides
	)
	parts := bits.OnesCount64(uint64(f & (glass | layers | state)))
	switch {
	case f.Has(feature.Caustics):
		return true
	case f.Has(feature.Media):
		return f.Has(glass) || parts > 1
	default:
		return f.Has(glass) && f.Has(state) && parts > 3
	}
}

var stageNames = [path.Stages]string{"regenerate", "vertex", "search", "scatter", "depart"}

// stagesOf lists the stages that a job's paths go through.
func stagesOf(f feature.Set) (stages []path.Stage) {
	for stage := range path.Stages {
		if stage != path.SearchStage || f.Has(feature.Caustics) {
			stages = append(stages, stage)
		}
	}
	return stages
}

// wavefront is the memory of paths that are traced in stages.
type wavefront struct {
	groups uint32 // that it has slots for
	slots  hal.Span
	queues [2]hal.Span // a stage reads one, and fills the other
	// lengths holds that of every queue of every turn of a submission, so that all are cleared at once.
	lengths hal.Span
	alive   *hal.Buffer // the number of paths in the last turn of each submission in flight
}

const lengthsInTurn = uint64(path.Stages) + 1

// newWavefront makes room for a task of so many tiles. The film owns that memory.
func (f *deviceFilm) newWavefront(tiles uint32) (*wavefront, error) {
	w := &wavefront{groups: min(max(tiles, 1), mostSlots/groupSize)}
	slots := int(w.groups) * groupSize
	spans, err := f.alloc(slots*path.SlotBytes, 4*slots, 4*slots, 4*turnsInSubmission*int(lengthsInTurn))
	if err != nil {
		return nil, err
	}
	w.slots, w.queues, w.lengths = spans[0], [2]hal.Span{spans[1], spans[2]}, spans[3]
	if w.alive, err = f.device.NewBuffer(4*inFlight, hal.Readback); err != nil {
		return nil, err
	}
	f.held = append(f.held, w.alive)
	return w, nil
}

// traceInStages does a dispatch of at most as many workgroups as there are slots for, and waits until it is nearly done.
//
// Until then a pixel may hold a part of a sample. So no snapshot is taken meanwhile, and a task whose film is to be
// kept is not cancelled.
func (d *dispatcher) traceInStages(ctx context.Context, push pushConstants, groups uint32) (hal.Point, error) {
	if err := ctx.Err(); err != nil {
		return hal.Point{}, err
	}
	if d.task.Watcher != nil {
		ctx = context.WithoutCancel(ctx)
	}
	d.film.unsettled.Lock()
	defer d.film.unsettled.Unlock()

	w, busyGroups := d.wavefront, groups
	var earlier hal.Point
	for n := uint64(0); ; n++ {
		latest, err := d.device.Main.Submit(ctx, "trace", func(c *hal.Commands) {
			d.recordTurns(c, push, n == 0, groups, busyGroups)
			c.Barrier(hal.StageCompute, hal.StageTransfer)
			c.Transfer().Copy(w.alive.All().Slice(4*(n%inFlight), 4), w.lengths.Slice(4*((turnsInSubmission-1)*lengthsInTurn+1), 4))
			c.Barrier(hal.StageTransfer, hal.StageHost)
		}, d.scene.value.ready)
		if err != nil {
			return latest, err
		}
		if n > 0 { // the device works on the latest meanwhile
			if err := earlier.Wait(ctx); err != nil {
				return latest, err
			}
			alive := binary.LittleEndian.Uint32(w.alive.Bytes()[4*((n-1)%inFlight):])
			if alive == 0 {
				return latest, nil
			}
			busyGroups = min((alive+groupSize-1)/groupSize, groups) // it only ever falls
		}
		earlier = latest
	}
}

// recordTurns regenerates paths in all the workgroups. The later stages need only as many as there are paths for.
func (d *dispatcher) recordTurns(c *hal.Commands, push pushConstants, first bool, groups, busyGroups uint32) {
	w := d.wavefront
	c.Barrier(hal.StageTransfer|hal.StageCompute, hal.StageTransfer)
	c.Transfer().Fill(w.lengths, 0)
	push.slots = w.slots.Address()
	for turn := range uint64(turnsInSubmission) {
		for i, pipeline := range d.render {
			push.waiting, push.passedOn = w.queues[i%2].Address(), w.queues[(i+1)%2].Address()
			push.lengths, push.assigns = w.lengths.Address()+4*(turn*lengthsInTurn+uint64(i)), 0
			if first && turn == 0 {
				push.assigns = 1
			}
			size := busyGroups
			if i == 0 {
				size = groups
			}
			c.Barrier(hal.StageTransfer|hal.StageCompute, hal.StageCompute)
			c.Compute().Dispatch(pipeline, d.scene.value.structures.tlas, res.Bytes([]pushConstants{push}), [3]uint32{size, 1, 1})
		}
	}
}
