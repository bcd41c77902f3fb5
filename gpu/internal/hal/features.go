package hal

import (
	"slices"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

var rayQueryExtensions = []string{
	vk.KHRAccelerationStructureExtensionName,
	vk.KHRDeferredHostOperationsExtensionName, // required by the one above
	vk.KHRRayQueryExtensionName,
}

// features is a chain of feature structures, to ask an adapter with or to create a device from.
type features struct {
	core       *vk.PhysicalDeviceFeatures2
	v12        *vk.PhysicalDeviceVulkan12Features
	structures *vk.PhysicalDeviceAccelerationStructureFeaturesKHR
	rayQuery   *vk.PhysicalDeviceRayQueryFeaturesKHR
	statistics *vk.PhysicalDevicePipelineExecutablePropertiesFeaturesKHR
	subgroups  *vk.PhysicalDeviceSubgroupSizeControlFeatures
}

// newFeatures returns a chain with all features off. It links only what the extensions define.
func newFeatures(extensions []string) features {
	f := features{
		v12:        vk.PhysicalDeviceVulkan12Features{}.Ptr(),
		structures: vk.PhysicalDeviceAccelerationStructureFeaturesKHR{}.Ptr(),
		rayQuery:   vk.PhysicalDeviceRayQueryFeaturesKHR{}.Ptr(),
		statistics: vk.PhysicalDevicePipelineExecutablePropertiesFeaturesKHR{}.Ptr(),
		subgroups:  vk.PhysicalDeviceSubgroupSizeControlFeatures{}.Ptr(),
	}
	f.core = vk.PhysicalDeviceFeatures2{PNext: unsafe.Pointer(f.v12)}.Ptr()
	if slices.Contains(extensions, vk.KHRAccelerationStructureExtensionName) {
		f.v12.PNext = unsafe.Pointer(f.structures)
	}
	if slices.Contains(extensions, vk.KHRRayQueryExtensionName) {
		f.structures.PNext = unsafe.Pointer(f.rayQuery)
	}
	if slices.Contains(extensions, vk.KHRPipelineExecutablePropertiesExtensionName) {
		f.statistics.PNext, f.core.PNext = f.core.PNext, unsafe.Pointer(f.statistics)
	}
	if slices.Contains(extensions, vk.EXTSubgroupSizeControlExtensionName) {
		f.subgroups.PNext, f.core.PNext = f.core.PNext, unsafe.Pointer(f.subgroups)
	}
	return f
}

type feature struct {
	name string
	on   *vk.Bool32
}

// required lists what no kernel can do without.
func (f features) required() []feature {
	return []feature{
		{"bufferDeviceAddress", &f.v12.BufferDeviceAddress},
		{"scalarBlockLayout", &f.v12.ScalarBlockLayout},
		{"shaderInt64", &f.core.Features.ShaderInt64},
		{"timelineSemaphore", &f.v12.TimelineSemaphore},
		{"hostQueryReset", &f.v12.HostQueryReset}, // like timelines, part of every Vulkan 1.2
	}
}

func (f features) forRayQuery() []feature {
	return []feature{
		{"accelerationStructure", &f.structures.AccelerationStructure},
		{"rayQuery", &f.rayQuery.RayQuery},
	}
}

func lacking(features []feature) (names []string) {
	for _, feature := range features {
		if *feature.on == vk.False {
			names = append(names, feature.name)
		}
	}
	return names
}
