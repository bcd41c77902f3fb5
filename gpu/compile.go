package gpu

import (
	"context"
	"fmt"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/base/profile"
)

// newPipeline has the driver compile a kernel, and tells the context's listeners so.
func (b *deviceBackend) newPipeline(ctx context.Context, kernel hal.Kernel) (*hal.Pipeline, error) {
	defer backend.BeginCompile(ctx, b.device.Adapter().Name)()
	pipeline, err := b.device.Compile(ctx, kernel)
	if err == nil {
		b.cold = append(b.cold, pipeline)
	}
	return pipeline, err
}

// warm lets the driver finish compiling the new pipelines, so that no timed dispatch includes that. The
// latest scene must be ready, since a dispatch binds its TLAS.
func (b *deviceBackend) warm(ctx context.Context) error {
	if len(b.cold) == 0 {
		return nil
	}
	defer profile.Begin(ctx, "compile")()
	defer backend.BeginCompile(ctx, b.device.Adapter().Name)()
	if err := b.device.Async.Warm(ctx, b.cold, b.latest.value.structures.tlas); err != nil {
		return fmt.Errorf("compiling the kernel: %w", err)
	}
	b.cold = nil
	return nil
}
