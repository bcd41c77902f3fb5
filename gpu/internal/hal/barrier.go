package hal

import "github.com/metatron-render/metatron/gpu/internal/vk"

// Stage is a set of the kinds of work that a barrier orders.
type Stage uint8

// The stages.
const (
	StageTransfer Stage = 1 << iota // copies and fills
	StageBuild                      // building, measuring and compacting acceleration structures
	StageCompute                    // dispatches, with their ray queries
	StageHost                       // access to [Buffer.Bytes]; writes made before Submit need no barrier

	// StageDevice is all that the device does.
	StageDevice = StageTransfer | StageBuild | StageCompute
)

// Barrier holds back later work of the stages after until earlier work of the stages before is done,
// and lets it see what that wrote. It covers all memory, and reaches across its queue's submissions.
func (c *Commands) Barrier(before, after Stage) {
	src, _, written := before.scope(c.stages)
	dst, read, overwritten := after.scope(c.stages)
	if src == 0 || dst == 0 {
		c.refuse("a barrier needs a stage on each side")
		return
	}
	barrier := vk.MemoryBarrier{SrcAccessMask: written, DstAccessMask: read | overwritten}
	c.api.CmdPipelineBarrier(c.handle, src, dst, 0, 1, barrier.Ptr(), 0, nil, 0, nil)
}

// scope returns Vulkan's names for those of the stages that a queue has.
func (s Stage) scope(has Stage) (stages vk.PipelineStageFlags, reads, writes vk.AccessFlags) {
	s &= has
	if s&StageTransfer != 0 {
		stages |= vk.PipelineStageTransferBit
		reads |= vk.AccessTransferReadBit
		writes |= vk.AccessTransferWriteBit
	}
	if s&StageBuild != 0 { // a build's vertices, indices and instances count as shader reads
		stages |= vk.PipelineStageAccelerationStructureBuildBitKHR
		reads |= vk.AccessAccelerationStructureReadBitKHR | vk.AccessShaderReadBit
		writes |= vk.AccessAccelerationStructureWriteBitKHR
	}
	if s&StageCompute != 0 {
		stages |= vk.PipelineStageComputeShaderBit
		reads |= vk.AccessShaderReadBit
		writes |= vk.AccessShaderWriteBit
		if has&StageBuild != 0 {
			reads |= vk.AccessAccelerationStructureReadBitKHR
		}
	}
	if s&StageHost != 0 {
		stages |= vk.PipelineStageHostBit
		reads |= vk.AccessHostReadBit
		writes |= vk.AccessHostWriteBit
	}
	return stages, reads, writes
}
