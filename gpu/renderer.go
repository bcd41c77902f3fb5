package gpu

import (
	"context"
	"fmt"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/shaders"
)

// Renderer is a scene on a device, ready to be traced.
type Renderer struct {
	device   *hal.Device
	memory   *hal.Arena
	linker   *res.Linker
	blases   *hal.BLASes
	tlas     *hal.Structure
	pipeline *hal.Pipeline
}

// NewRenderer uploads a pool, builds the acceleration structures of the scene in it, and compiles
// the kernel for that scene's features.
func (d *Device) NewRenderer(ctx context.Context, pool *res.Pool, scene *path.Scene) (*Renderer, error) {
	r := &Renderer{device: d.device, memory: d.device.NewArena()}
	if err := r.prepare(ctx, pool, scene); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

func (r *Renderer) prepare(ctx context.Context, pool *res.Pool, scene *path.Scene) (err error) {
	if r.linker, err = upload(ctx, r.device, r.memory, pool); err != nil {
		return fmt.Errorf("uploading the scene: %w", err)
	}
	if err = r.buildStructures(ctx, &scene.World); err != nil {
		return fmt.Errorf("building acceleration structures: %w", err)
	}
	r.pipeline, err = r.device.NewPipeline(hal.Kernel{
		SPIRV:     shaders.Render(),
		Constants: map[uint32]uint32{0: uint32(scene.Features)}, // sceneFeatures in shaders/features.glsl
		PushSize:  pushSize,
		UsesTLAS:  true,
	})
	if err != nil {
		return fmt.Errorf("compiling the kernel: %w", err)
	}
	return nil
}

// Memory returns the size of the acceleration structures, in bytes.
func (r *Renderer) Memory() uint64 { return r.blases.Size() + r.tlas.Size() }

// Close frees what the renderer holds on the device.
func (r *Renderer) Close() {
	if r.pipeline != nil {
		r.pipeline.Close()
	}
	if r.tlas != nil {
		r.tlas.Close()
	}
	if r.blases != nil {
		r.blases.Close()
	}
	r.memory.Close()
}
