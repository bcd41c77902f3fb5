package gpu

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/task"
)

// deviceBackend prepares one scene after another, on the transfer and asynchronous queues, while the main
// queue may be tracing an earlier one. What the next shares with the last stays on the device.
type deviceBackend struct {
	device    *hal.Device
	tracer    tracer
	inStages  func(feature.Set) bool
	pipelines map[variant]*hal.Pipeline
	cold      []*hal.Pipeline // those that have not been dispatched yet
	latest    *shared[*deviceScene]
	cloth     clothSolver
}

// deviceScene is a scene on the device. It never changes.
type deviceScene struct {
	host       *path.Scene
	buffers    residence
	linker     *res.Linker
	structures structures
	ready      hal.Point
}

// NewBackend returns a back end with no scene yet, for a device with ray queries. It poses vertices itself.
func (d *Device) NewBackend() task.Backend {
	return newBackend(d.device, &rayQuery{queue: d.device.Async})
}

func newBackend(device *hal.Device, t tracer) *deviceBackend {
	return &deviceBackend{device: device, tracer: t, inStages: needsStages, cloth: clothSolver{device: device}, pipelines: map[variant]*hal.Pipeline{}}
}

// Prepare is part of [backend.Backend].
func (b *deviceBackend) Prepare(ctx context.Context, pool *res.Pool, job *path.Job) (backend.Frame, error) {
	f, err := b.prepare(ctx, pool, job)
	if err != nil {
		return nil, hal.Explain(err)
	}
	return f, nil
}

func (b *deviceBackend) prepare(ctx context.Context, pool *res.Pool, job *path.Job) (f *frame, err error) {
	if b.latest == nil || b.latest.value.host != job.Scene {
		next := &deviceScene{host: job.Scene, buffers: residence{}}
		if b.latest != nil {
			next.buffers = b.latest.value.buffers.keep(pool)
			b.latest.Close() // first, to make room
		}
		b.latest = share(next)
		if err := b.load(ctx, next, pool); err != nil {
			return nil, err
		}
	}
	f = &frame{device: b.device, features: job.Features, sceneSize: pool.Size()}
	f.filmSize.Store(backend.FilmSize(job))
	// The driver compiles while the device builds.
	if f.render, err = b.compileKernel(ctx, job.Features); err != nil {
		return nil, err
	}
	if job.Adaptive.Threshold > 0 {
		if f.review, err = b.compile(ctx, variant{shader: reviewShader}); err != nil {
			return nil, err
		}
	}
	if (f.review != nil || job.IsPose != 0) && b.device.Adapter().Limits.SubgroupBallot {
		if f.selection, err = b.compile(ctx, variant{shader: selectShader}); err != nil {
			return nil, err
		}
	}
	if err := b.latest.value.ready.Wait(ctx); err != nil {
		return nil, fmt.Errorf("preparing the scene: %w", err)
	}
	if err := b.warm(ctx); err != nil {
		return nil, err
	}
	f.scene = b.latest.retain()
	return f, nil
}

// load queues the work that makes a scene ready: upload, deform, build.
func (b *deviceBackend) load(ctx context.Context, s *deviceScene, pool *res.Pool) (err error) {
	var fresh map[uint64]int
	if s.linker, fresh, err = s.buffers.place(b.device, pool); err != nil {
		return fmt.Errorf("making room for the scene: %w", err)
	}
	var due []uint32
	if b.tracer.deforms() {
		due = claimDeformations(s.host.Deformations, s.linker, fresh)
	}
	if err := s.buffers.upload(ctx, b.device.Async, pool, s.linker, slices.Sorted(maps.Values(fresh))); err != nil {
		return fmt.Errorf("uploading the scene: %w", err)
	}
	if err := b.deform(ctx, s.host.Deformations, s.linker, due); err != nil {
		return fmt.Errorf("deforming meshes: %w", err)
	}
	if s.structures, err = b.tracer.build(ctx, &s.host.World, s.linker); err != nil {
		return fmt.Errorf("building acceleration structures: %w", err)
	}
	s.ready = b.device.Async.Last()
	return nil
}

func (s *deviceScene) Close() {
	s.structures.held.Close()
	s.buffers.Close()
}

// Close is part of [backend.Backend].
func (b *deviceBackend) Close() {
	for _, pipeline := range b.pipelines {
		pipeline.Close()
	}
	b.latest.Close()
	b.tracer.Close()
	b.cloth.Close()
	b.latest = nil
}
