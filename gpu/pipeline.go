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
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/shaders"
)

// shader names one of the entry points in package shaders.
type shader uint8

const (
	renderShader shader = iota // the tracer's, in one piece
	stageShader                // or one stage of it
	deformShader
	selectShader
	reviewShader
)

// variant is a shader with the features that it is compiled for.
type variant struct {
	shader   shader
	features feature.Set
	stage    path.Stage
}

// constants returns the specialization constants of features.glsl and stage.comp.
func (v variant) constants() map[uint32]uint32 {
	return map[uint32]uint32{0: uint32(v.features), 1: uint32(v.features >> 32), 2: uint32(v.stage)}
}

// compileKernel returns the path tracer's one pipeline or, where that would spill registers, one for each stage.
func (b *deviceBackend) compileKernel(ctx context.Context, features feature.Set) (pipelines []*hal.Pipeline, err error) {
	variants := []variant{{shader: renderShader, features: features}}
	if b.inStages(features) {
		variants = nil
		for _, stage := range stagesOf(features) {
			variants = append(variants, variant{stageShader, features, stage})
		}
	}
	for _, v := range variants {
		pipeline, err := b.compile(ctx, v)
		if err != nil {
			return nil, err
		}
		pipelines = append(pipelines, pipeline)
	}
	return pipelines, nil
}

// compile returns a pipeline that lives as long as the back end.
func (b *deviceBackend) compile(ctx context.Context, v variant) (*hal.Pipeline, error) {
	if pipeline := b.pipelines[v]; pipeline != nil {
		return pipeline, nil
	}
	defer profile.Begin(ctx, "compile")()
	var kernel hal.Kernel
	switch v.shader {
	case renderShader, stageShader:
		kernel = b.tracer.kernel(v.shader)
		kernel.PushSize = pushSize
		kernel.Constants = v.constants()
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
