package hal

import (
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// ComputeEncoder records dispatches.
type ComputeEncoder struct{ c *Commands }

// Dispatch runs a grid of workgroups. It takes as many bytes of push constants as the pipeline's
// [Kernel] declared, and a TLAS if that uses one.
func (e ComputeEncoder) Dispatch(p *Pipeline, tlas *Structure, push []byte, groups [3]uint32) {
	c := e.c
	switch limit := c.device.adapter.Limits.MaxGroupCount; {
	case p == nil || p.handle == 0:
		c.refuse("dispatch: no open pipeline")
	case len(push) != int(p.pushSize):
		c.refuse("dispatch: %d bytes of push constants for a kernel that takes %d", len(push), p.pushSize)
	case p.usesTLAS && (tlas == nil || tlas.descriptor.set == 0):
		c.refuse("dispatch: the kernel needs a TLAS")
	case groups[0] > limit[0] || groups[1] > limit[1] || groups[2] > limit[2]:
		c.refuse("dispatch: %v workgroups are past the limit of %v", groups, limit)
	default:
		c.api.CmdBindPipeline(c.handle, vk.PipelineBindPointCompute, p.handle)
		if p.usesTLAS {
			c.api.CmdBindDescriptorSets(c.handle, vk.PipelineBindPointCompute, p.layout, 0, 1, &tlas.descriptor.set, 0, nil)
		}
		if len(push) > 0 {
			c.api.CmdPushConstants(c.handle, p.layout, vk.ShaderStageComputeBit, 0, p.pushSize, unsafe.Pointer(&push[0]))
		}
		c.api.CmdDispatch(c.handle, groups[0], groups[1], groups[2])
	}
}
