package hal

import (
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// descriptor is the set through which kernels see one TLAS. Each TLAS has its own, written once, so
// no set changes under work in flight.
type descriptor struct {
	pool vk.DescriptorPool
	set  vk.DescriptorSet
}

func (d *Device) newTLASLayout() (vk.DescriptorSetLayout, error) {
	return create("vkCreateDescriptorSetLayout", d.api.CreateDescriptorSetLayout, d.handle, vk.DescriptorSetLayoutCreateInfo{
		BindingCount: 1,
		PBindings: &vk.DescriptorSetLayoutBinding{
			DescriptorType:  vk.DescriptorTypeAccelerationStructureKHR,
			DescriptorCount: 1,
			StageFlags:      vk.ShaderStageComputeBit,
		},
	}.Ptr())
}

func (d *Device) newDescriptor(tlas vk.AccelerationStructureKHR) (descriptor, error) {
	pool, err := create("vkCreateDescriptorPool", d.api.CreateDescriptorPool, d.handle, vk.DescriptorPoolCreateInfo{
		MaxSets:       1,
		PoolSizeCount: 1,
		PPoolSizes:    &vk.DescriptorPoolSize{Type: vk.DescriptorTypeAccelerationStructureKHR, DescriptorCount: 1},
	}.Ptr())
	if err != nil {
		return descriptor{}, err
	}
	var set vk.DescriptorSet
	info := vk.DescriptorSetAllocateInfo{DescriptorPool: pool, DescriptorSetCount: 1, PSetLayouts: &d.tlasLayout}
	if err := d.api.AllocateDescriptorSets(d.handle, info.Ptr(), &set).Err("vkAllocateDescriptorSets"); err != nil {
		d.api.DestroyDescriptorPool(d.handle, pool, nil)
		return descriptor{}, err
	}
	structures := vk.WriteDescriptorSetAccelerationStructureKHR{AccelerationStructureCount: 1, PAccelerationStructures: &tlas}
	d.api.UpdateDescriptorSets(d.handle, 1, vk.WriteDescriptorSet{
		PNext:           unsafe.Pointer(structures.Ptr()),
		DstSet:          set,
		DescriptorCount: 1,
		DescriptorType:  vk.DescriptorTypeAccelerationStructureKHR,
	}.Ptr(), 0, nil)
	return descriptor{pool, set}, nil
}
