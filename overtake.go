package metatron

import (
	"context"
	"time"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/backend/devicename"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/output/record"
)

// A GPU's driver can take longer to compile the kernel than the CPU takes to render the image, and neither time
// is known beforehand. So under "auto" the CPU renders while the driver compiles, and the first to finish
// decides. Their samples are never mixed: the image is exactly that of the device that it records.

// mayOvertake reports whether the CPU may take an image from a GPU that is still compiling. The shards of an
// image, and the runs that share a checkpoint, must all use one device, so timing cannot choose theirs. Cloth
// and the poses of a blurred image are the GPU's work from the start.
func (r *Renderer) mayOvertake(p *prepared, t *tracing) bool {
	if !r.device.automaticGPU() || r.ahead != nil || t.options.Shard.Count > 0 || p.scene.HasCloth() || t.shutter != nil {
		return false
	}
	_, most := t.task.Begun()
	return most == 0 && memory.Check("a second film", int(backend.FilmSize(t.task.Job))) == nil
}

// prepareOrOvertake either prepares a job's frame on the GPU, or finishes its task on the CPU.
func (r *Renderer) prepareOrOvertake(ctx context.Context, p *prepared, t *tracing) (winner *cpuAttempt, err error) {
	d := r.device
	var attempt *cpuAttempt
	var attemptDone <-chan struct{} // nil unless the CPU is at work
	for {
		if d.pending == nil {
			d.pending = d.startPreparation(ctx, p)
		}
		work := d.pending
		slow := work.slow
		if attempt != nil {
			slow = nil
		}
		select {
		case <-slow:
			if !isClosed(work.done) {
				attempt = startCPUAttempt(ctx, p, t)
				attemptDone = attempt.done
				defer attempt.stop() // there is only one attempt
				continue
			}
		case <-attemptDone:
			if attempt.err == nil {
				return attempt, nil
			}
			attemptDone = nil // the GPU may still manage
			continue
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-work.done:
		}

		if work.job == p.job {
			d.pending, p.frame = nil, work.frame
			return nil, work.err
		}
		if err := d.finishPreparation(ctx); err != nil { // it was an earlier image's
			return nil, err
		}
	}
}

func isClosed(event <-chan struct{}) bool {
	select {
	case <-event:
		return true
	default:
		return false
	}
}

// cpuAttempt renders an image on the CPU, unwatched and into a film of its own.
type cpuAttempt struct {
	device  *device
	tracing tracing
	cancel  context.CancelFunc
	done    chan struct{} // closed once the fields below are set

	memory   backend.Memory
	duration time.Duration // of the tracing
	err      error
}

func startCPUAttempt(ctx context.Context, p *prepared, t *tracing) *cpuAttempt {
	a := &cpuAttempt{device: newCPU(devicename.Name{Kind: devicename.Auto}, t.options.Threads), tracing: *t, done: make(chan struct{})}
	task := &a.tracing.task
	task.Film, task.Watcher, task.Progress = backend.NewFilm(p.job), nil, func(float64) {}
	ctx, a.cancel = context.WithCancel(ctx)
	go func() {
		defer close(a.done)
		a.err = a.render(ctx, p)
	}()
	return a
}

func (a *cpuAttempt) render(ctx context.Context, p *prepared) error {
	defer a.device.backend.Close()
	p.scene.Deform()
	pool, _ := p.scene.Resources()
	frame, err := a.device.backend.Prepare(ctx, pool, p.job)
	if err != nil {
		return err
	}
	defer frame.Close()
	start := time.Now()
	err = a.tracing.render(ctx, frame)
	a.memory, a.duration = frame.Memory(), time.Since(start)
	return err
}

func (a *cpuAttempt) stop() {
	a.cancel()
	<-a.done
}

// deliver makes a finished attempt's film the image's. Its time has so far been counted as preparation.
func (a *cpuAttempt) deliver(t *tracing, stats *Stats) {
	t.task.Film = a.tracing.task.Film
	t.settings[record.Device] = string(a.device.id.Kind)
	t.task.Progress(1)
	stats.Device, stats.DeviceName, stats.Memory = a.device.id.String(), a.device.name, Memory(a.memory)
	stats.Seconds.Build -= a.duration.Seconds()
	stats.Seconds.Trace += a.duration.Seconds()
}
