package hal

import (
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// narrowSubgroup is the subgroup size that pipelines ask for where the device's own is larger, as on AMD's RDNA. Paths
// diverge, so fewer lanes wait for each other, and registers are handed out in finer steps.
const narrowSubgroup = 32

// canNarrowSubgroups asks an adapter that has VK_EXT_subgroup_size_control.
func (a *Adapter) canNarrowSubgroups() bool {
	p := vk.PhysicalDeviceSubgroupSizeControlProperties{}.Ptr()
	a.instance.api.GetPhysicalDeviceProperties2(a.handle, vk.PhysicalDeviceProperties2{PNext: unsafe.Pointer(p)}.Ptr())
	return p.RequiredSubgroupSizeStages&vk.ShaderStageComputeBit != 0 && p.MinSubgroupSize <= narrowSubgroup && narrowSubgroup < a.Limits.SubgroupSize
}
