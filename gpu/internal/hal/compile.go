package hal

import (
	"context"
	"sync"
	"sync/atomic"
)

// compilePatience multiplies [Options.Timeout] for a wait during which the driver may be compiling.
const compilePatience = 12

// compilations tracks the driver's compiler, which can take minutes and cannot be cancelled.
type compilations struct {
	warming atomic.Int32 // first dispatches in progress

	// Compilations that still run although their callers have given up. The device must outlive them.
	abandoned      sync.WaitGroup
	abandonedCount atomic.Int32
}

// abandon runs a function that waits for a compilation and cleans up after it.
func (c *compilations) abandon(finish func()) {
	c.abandonedCount.Add(1)
	c.abandoned.Go(func() {
		defer c.abandonedCount.Add(-1)
		finish()
	})
}

// Compiling reports whether a cancelled [Device.Compile] or [Queue.Warm] still occupies the driver.
// [Device.Close] would wait for it.
func (d *Device) Compiling() bool { return d.compilations.abandonedCount.Load() > 0 }

// Compile is [Device.NewPipeline], but returns as soon as the context ends. The driver then goes on in the
// background, and its result only goes into the cache.
func (d *Device) Compile(ctx context.Context, k Kernel) (*Pipeline, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	var pipeline *Pipeline
	done := make(chan error, 1)
	go func() {
		var err error
		pipeline, err = d.NewPipeline(k)
		done <- err
	}()
	select {
	case err := <-done:
		return pipeline, err
	case <-ctx.Done():
		d.compilations.abandon(func() {
			if <-done == nil {
				pipeline.Close()
			}
		})
		return nil, ctx.Err()
	}
}

// Warm dispatches no workgroups of each pipeline, and waits for that. Some drivers, such as lavapipe, do most
// of their compiling at a pipeline's first dispatch, which would then look like slow work or a hang.
func (q *Queue) Warm(ctx context.Context, pipelines []*Pipeline, tlas *Structure) error {
	compilations := &q.device.compilations
	done, err := q.Submit(ctx, "", func(c *Commands) {
		for _, p := range pipelines {
			c.Compute().Dispatch(p, tlas, make([]byte, p.pushSize), [3]uint32{0, 1, 1})
		}
	})
	if err != nil {
		return err
	}
	compilations.warming.Add(1)
	if err = done.Wait(ctx); err == nil || ctx.Err() == nil {
		compilations.warming.Add(-1)
		return err
	}
	compilations.abandon(func() {
		defer compilations.warming.Add(-1)
		_ = done.Wait(context.WithoutCancel(ctx)) // Close meets the error again
	})
	return err
}
