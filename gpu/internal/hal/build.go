package hal

import "github.com/metatron-render/metatron/gpu/internal/vk"

// StructureEncoder records work on acceleration structures. A barrier from [StageBuild] to itself
// must come between a build and anything here that reads its target or reuses its scratch.
type StructureEncoder struct{ c *Commands }

// Build is one structure to build, with room as [Device.BuildSizes] asks.
type Build struct {
	Geometry Geometry
	Target   *Structure
	Scratch  uint64     // the address of device-local memory, a multiple of [Limits.ScratchAlignment]
	From     *Structure // if not nil, it is refitted into Target, and itself left as it is
}

// Build builds structures side by side, so they must share no memory and not refer to each other.
func (e StructureEncoder) Build(builds ...Build) {
	if len(builds) == 0 {
		return
	}
	infos := make([]vk.AccelerationStructureBuildGeometryInfoKHR, len(builds))
	ranges := make([]*vk.AccelerationStructureBuildRangeInfoKHR, len(builds))
	for i, b := range builds {
		if !b.Target.isOpen(b.Geometry.level) {
			e.c.refuse("build %d: the target is not an open structure of the geometry's level", i)
			return
		}
		if alignment := e.c.device.adapter.Limits.ScratchAlignment; b.Scratch == 0 || b.Scratch%alignment != 0 {
			e.c.refuse("build %d: the scratch address %#x is null or not aligned to %d", i, b.Scratch, alignment)
			return
		}
		infos[i] = *b.Geometry.buildInfo()
		infos[i].DstAccelerationStructure = b.Target.handle
		infos[i].ScratchData = vk.DeviceOrHostAddressKHR{}.WithDeviceAddress(b.Scratch)
		if b.From != nil {
			if !b.From.isOpen(b.Geometry.level) {
				e.c.refuse("build %d: the source of the refit is not an open structure of the geometry's level", i)
				return
			}
			infos[i].Mode, infos[i].SrcAccelerationStructure = vk.BuildAccelerationStructureModeUpdateKHR, b.From.handle
		}
		parts := make([]vk.AccelerationStructureBuildRangeInfoKHR, max(len(b.Geometry.counts), 1))
		for j, count := range b.Geometry.counts {
			parts[j].PrimitiveCount = count
		}
		ranges[i] = &parts[0]
	}
	e.c.api.CmdBuildAccelerationStructuresKHR(e.c.handle, uint32(len(builds)), &infos[0], &ranges[0])
}

// Compact copies the BLAS src into dst, which has the size that a [SizeQuery] reported.
func (e StructureEncoder) Compact(dst, src *Structure) {
	if !dst.isOpen(BottomLevel) || !src.isOpen(BottomLevel) {
		e.c.refuse("compact: both sides must be open BLASes")
		return
	}
	info := vk.CopyAccelerationStructureInfoKHR{Src: src.handle, Dst: dst.handle, Mode: vk.CopyAccelerationStructureModeCompactKHR}
	e.c.api.CmdCopyAccelerationStructureKHR(e.c.handle, info.Ptr())
}
