package gpu

import (
	"context"
	"fmt"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/reuse"
	"github.com/metatron-render/metatron/internal/task"
	"github.com/metatron-render/metatron/shaders"
)

// Renderer traces one scene after another. What the next shares with the last stays on the device.
type Renderer struct {
	device    *hal.Device
	pipelines map[feature.Set]*hal.Pipeline

	scene    *path.Scene
	buffers  residence
	linker   *res.Linker
	blases   reuse.Meshes[blas]
	tlas     *hal.Structure
	pipeline *hal.Pipeline
}

// NewBackend returns a back end with no scene yet.
func (d *Device) NewBackend() task.Backend {
	return &backend{d.device, make(chan *Renderer, 2)}
}

// backend gives each frame that is in use a renderer of its own.
type backend struct {
	device *hal.Device
	idle   chan *Renderer
}

type frame struct {
	*Renderer
	memory task.Memory
	idle   chan<- *Renderer
}

func (b *backend) Prepare(ctx context.Context, pool *res.Pool, job *path.Job) (task.Frame, error) {
	r := &Renderer{device: b.device, pipelines: map[feature.Set]*hal.Pipeline{}}
	if len(b.idle) > 0 {
		r = <-b.idle
	}
	if err := r.Prepare(ctx, pool, job); err != nil {
		r.Close()
		return nil, err
	}
	return &frame{r, task.Memory{Scene: pool.Size(), Acceleration: r.Memory(), Film: task.FilmSize(job)}, b.idle}, nil
}

func (b *backend) Close() {
	for len(b.idle) > 0 {
		(<-b.idle).Close()
	}
}

func (f *frame) Memory() task.Memory { return f.memory }
func (f *frame) Close()              { f.idle <- f.Renderer }

// Prepare uploads a pool, builds the acceleration structures of the scene in it, and compiles the
// kernel for the job's features. After an error the renderer can only be closed.
func (r *Renderer) Prepare(ctx context.Context, pool *res.Pool, job *path.Job) (err error) {
	if job.Scene != r.scene {
		if r.linker, err = r.buffers.update(ctx, r.device, pool); err != nil {
			return fmt.Errorf("uploading the scene: %w", err)
		}
		if err = r.buildStructures(ctx, &job.Scene.World); err != nil {
			return fmt.Errorf("building acceleration structures: %w", err)
		}
		r.scene = job.Scene
	}
	if r.pipeline, err = r.compile(job.Features); err != nil {
		return fmt.Errorf("compiling the kernel: %w", err)
	}
	return nil
}

func (r *Renderer) compile(features feature.Set) (*hal.Pipeline, error) {
	if pipeline := r.pipelines[features]; pipeline != nil {
		return pipeline, nil
	}
	pipeline, err := r.device.NewPipeline(hal.Kernel{
		SPIRV:     shaders.Render(),
		Constants: map[uint32]uint32{0: uint32(features)}, // sceneFeatures in shaders/features.glsl
		PushSize:  pushSize,
		UsesTLAS:  true,
	})
	if err == nil {
		r.pipelines[features] = pipeline
	}
	return pipeline, err
}

// Memory returns the size of the acceleration structures, in bytes.
func (r *Renderer) Memory() uint64 {
	size := r.tlas.Size()
	for b := range r.blases.All() {
		size += b.structure.Size()
	}
	return size
}

// Close frees what the renderer holds on the device.
func (r *Renderer) Close() {
	for _, pipeline := range r.pipelines {
		pipeline.Close()
	}
	if r.tlas != nil {
		r.tlas.Close()
	}
	for b := range r.blases.All() {
		b.owner.release()
	}
	r.buffers.release(nil)
}

// shared is device memory that is freed when the last of the things in it goes.
type shared struct {
	users int
	close func()
}

func (s *shared) release() {
	if s.users--; s.users == 0 {
		s.close()
	}
}
