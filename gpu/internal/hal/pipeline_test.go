package hal_test

import (
	"bytes"
	"testing"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/gpu/internal/haltest"
)

const affineKernel = `#version 460
#extension GL_EXT_buffer_reference : require
layout(local_size_x = 4) in;
layout(constant_id = 0) const uint scale = 0;
layout(constant_id = 3) const uint offset = 0;
layout(buffer_reference) buffer Words { uint at[]; };
layout(push_constant) uniform Push { Words words; };
void main() { words.at[gl_GlobalInvocationID.x] = scale * words.at[gl_GlobalInvocationID.x] + offset; }`

func TestDeviceWithoutRayQueryRunsKernelsInOrder(t *testing.T) {
	options := haltest.Options(t)
	options.HideRayQuery = true
	d := haltest.DeviceWith(t, options)
	_, err := d.Main.BuildTLAS(t.Context(), nil)
	wantError(t, err, "lacks accelerationStructure, rayQuery")
	words := upload(t, d, []uint32{1, 2, 3, 4})
	p := keep(t, haltest.Must(d.NewPipeline(hal.Kernel{
		SPIRV: haltest.Compile(t, affineKernel), Constants: map[uint32]uint32{0: 10, 3: 7}, PushSize: 8,
	})))
	haltest.Check(t, d.Main.Run(t.Context(), "", func(c *hal.Commands) {
		for range 2 {
			c.Compute().Dispatch(p, nil, encode(words.Address()), [3]uint32{1, 1, 1})
			c.Barrier(hal.StageCompute, hal.StageCompute)
		}
	}))
	if got, want := download(t, d, words), encode([]uint32{177, 277, 377, 477}); !bytes.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
