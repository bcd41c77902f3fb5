package gpu

import (
	"context"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// tracer is a way to find what rays hit: acceleration structures, and the variant of the shader that
// traces them.
type tracer interface {
	// kernel returns renderShader or stageShader, but for its constants.
	kernel(s shader) hal.Kernel
	// deforms reports whether vertices are posed on the device. If not, the host has done that.
	deforms() bool
	// build makes a world's structures, on the asynchronous queue, keeping what it can of the last
	// world's. That queue's earlier work puts the world's buffers where the linker says.
	build(ctx context.Context, world *geometry.World, linker *res.Linker) (structures, error)
	// Close lets go of what it kept for the next world.
	Close()
}

// structures are what a tracer's shader needs of one world.
type structures struct {
	tlas    *hal.Structure // for a shader with ray queries
	address uint64         // for one that traverses by itself
	size    uint64         // in bytes
	held    holdings       // keeps all of it on the device
}
