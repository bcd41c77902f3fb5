package gpu

import (
	"context"
	"fmt"
	"iter"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/gpu/internal/prune"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/shaders"
)

// shader names one of the entry points in package shaders.
type shader uint8

const (
	renderShader shader = iota // the tracer's
	deformShader
	selectShader
	reviewShader
)

// variant is a shader with the features that it is compiled for.
type variant struct {
	shader   shader
	features feature.Set
}

// compile returns a pipeline that lives as long as the back end.
func (b *deviceBackend) compile(ctx context.Context, v variant) (*hal.Pipeline, error) {
	if pipeline := b.pipelines[v]; pipeline != nil {
		return pipeline, nil
	}
	defer profile.Begin(ctx, "compile")()
	var kernel hal.Kernel
	switch v.shader {
	case renderShader:
		kernel = b.tracer.kernel()
		kernel.PushSize = pushSize
		kernel.Constants = map[uint32]uint32{0: uint32(v.features), 1: uint32(v.features >> 32)} // see shaders/features.glsl
		var err error
		if kernel.SPIRV, err = prune.Calls(kernel.SPIRV, kernel.Constants); err != nil {
			return nil, err
		}
	case deformShader:
		kernel = hal.Kernel{SPIRV: shaders.Deform(), PushSize: uint32(unsafe.Sizeof(deformConstants{}))}
	case reviewShader:
		kernel = hal.Kernel{SPIRV: shaders.Review(), PushSize: pushSize}
	case selectShader:
		kernel = hal.Kernel{SPIRV: shaders.Select(), PushSize: pushSize}
	}
	pipeline, err := b.newPipeline(ctx, kernel)
	if err != nil {
		return nil, fmt.Errorf("compiling the kernel: %w", err)
	}
	b.pipelines[v] = pipeline
	return pipeline, nil
}

// split cuts a row of workgroups into dispatches that a device allows: the first group of each, and how many.
func split(device *hal.Device, groups uint32) iter.Seq2[uint32, uint32] {
	return func(yield func(first, groups uint32) bool) {
		for first := uint32(0); first < groups; {
			count := min(groups-first, device.Adapter().Limits.MaxGroupCount[0])
			if !yield(first, count) {
				return
			}
			first += count
		}
	}
}
