package metatron

import (
	"context"
	"sync"
	"time"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/kernel/path"
)

// compileGrace is how long a driver compiles before "auto" starts the CPU. It should be enough to load a
// kernel from the pipeline cache.
const compileGrace = 500 * time.Millisecond

// preparation is a job that a GPU prepares in the background. It can outlast the render that began it, so that
// the kernel gets compiled for a later image.
type preparation struct {
	job    *path.Job
	cancel context.CancelFunc
	slow   chan struct{} // closed once the driver has compiled for compileGrace
	done   chan struct{} // closed once frame and err are set

	frame backend.Frame
	err   error
}

func (d *device) startPreparation(ctx context.Context, p *prepared) *preparation {
	if !d.deforms {
		p.scene.Deform()
	}
	pool, _ := p.scene.Resources()
	work := &preparation{job: p.job, slow: make(chan struct{}), done: make(chan struct{})}
	markSlow := sync.OnceFunc(func() { close(work.slow) })
	ctx = backend.OnSlowCompile(context.WithoutCancel(ctx), compileGrace, func(string) { markSlow() })
	ctx, work.cancel = context.WithCancel(ctx)
	go func() {
		defer close(work.done)
		defer work.cancel()
		work.frame, work.err = d.backend.Prepare(ctx, pool, work.job)
	}()
	return work
}

// finishPreparation waits for the device's preparation, if it has one, and discards the frame.
func (d *device) finishPreparation(ctx context.Context) error {
	work := d.pending
	if work == nil {
		return nil
	}
	select {
	case <-work.done:
	case <-ctx.Done():
		return ctx.Err()
	}
	if d.pending = nil; work.err == nil {
		work.frame.Close()
	}
	return work.err
}

// cancelPreparation ends the device's preparation, if it has one. That does not wait for the driver's compiler.
func (d *device) cancelPreparation() {
	if d.pending != nil {
		d.pending.cancel()
		_ = d.finishPreparation(context.Background()) // no image depends on it
	}
}
