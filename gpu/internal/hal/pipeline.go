package hal

import (
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// Kernel describes a compute shader whose entry point is main.
type Kernel struct {
	SPIRV     []byte            // little-endian
	Constants map[uint32]uint32 // specialization constants of 32 bits, by constant_id
	PushSize  uint32            // bytes of push constants, a multiple of four
	UsesTLAS  bool              // whether there is a TLAS at set 0, binding 0; there is no other descriptor
}

// Pipeline is a kernel compiled for a device.
type Pipeline struct {
	device   *Device
	handle   vk.Pipeline
	layout   vk.PipelineLayout
	pushSize uint32
	usesTLAS bool
}

// NewPipeline compiles a kernel, which can take the driver seconds and cannot be cancelled.
func (d *Device) NewPipeline(k Kernel) (*Pipeline, error) {
	if err := d.adapter.NeedRayQuery(); k.UsesTLAS && err != nil {
		return nil, err
	}
	module, err := d.newShaderModule(k.SPIRV)
	if err != nil {
		return nil, err
	}
	defer d.api.DestroyShaderModule(d.handle, module, nil)
	p := &Pipeline{device: d, pushSize: k.PushSize, usesTLAS: k.UsesTLAS}
	if p.layout, err = d.newPipelineLayout(k); err != nil {
		return nil, err
	}
	info := vk.ComputePipelineCreateInfo{
		Stage: *vk.PipelineShaderStageCreateInfo{
			Stage:               vk.ShaderStageComputeBit,
			Module:              module,
			PName:               vk.CString("main"),
			PSpecializationInfo: specialization(k.Constants),
		}.Ptr(),
		Layout:            p.layout,
		BasePipelineIndex: -1,
	}
	if d.adapter.narrows {
		info.Stage.PNext = unsafe.Pointer(vk.PipelineShaderStageRequiredSubgroupSizeCreateInfo{RequiredSubgroupSize: narrowSubgroup}.Ptr())
	}
	if d.adapter.statistics {
		info.Flags = vk.PipelineCreateCaptureStatisticsBitKHR
	}
	if err := d.api.CreateComputePipelines(d.handle, d.cache.handle, 1, info.Ptr(), nil, &p.handle).Err("vkCreateComputePipelines"); err != nil {
		d.api.DestroyPipelineLayout(d.handle, p.layout, nil)
		return nil, err
	}
	d.saveCache()
	return p, nil
}

func (d *Device) newShaderModule(spirv []byte) (vk.ShaderModule, error) {
	const magic, headerSize = 0x07230203, 20
	if len(spirv) < headerSize || len(spirv)%4 != 0 || binary.LittleEndian.Uint32(spirv) != magic {
		return 0, fmt.Errorf("the kernel's %d bytes are not SPIR-V", len(spirv))
	}
	words := make([]uint32, len(spirv)/4) // embedded bytes need not be aligned
	for i := range words {
		words[i] = binary.LittleEndian.Uint32(spirv[4*i:])
	}
	info := vk.ShaderModuleCreateInfo{CodeSize: uintptr(len(spirv)), PCode: &words[0]}
	return create("vkCreateShaderModule", d.api.CreateShaderModule, d.handle, info.Ptr())
}

func (d *Device) newPipelineLayout(k Kernel) (vk.PipelineLayout, error) {
	if limit := d.adapter.Limits.MaxPushConstantsSize; k.PushSize%4 != 0 || k.PushSize > limit {
		return 0, fmt.Errorf("%d bytes of push constants: %s takes whole words up to %d bytes", k.PushSize, d.adapter.Name, limit)
	}
	var info vk.PipelineLayoutCreateInfo
	if k.UsesTLAS {
		info.SetLayoutCount, info.PSetLayouts = 1, &d.tlasLayout
	}
	if k.PushSize > 0 {
		info.PushConstantRangeCount = 1
		info.PPushConstantRanges = &vk.PushConstantRange{StageFlags: vk.ShaderStageComputeBit, Size: k.PushSize}
	}
	return create("vkCreatePipelineLayout", d.api.CreatePipelineLayout, d.handle, info.Ptr())
}

func specialization(constants map[uint32]uint32) *vk.SpecializationInfo {
	if len(constants) == 0 {
		return nil
	}
	var entries []vk.SpecializationMapEntry
	var values []uint32
	for i, id := range slices.Sorted(maps.Keys(constants)) { // in one order, for the driver's cache
		entries = append(entries, vk.SpecializationMapEntry{ConstantID: id, Offset: uint32(4 * i), Size: 4})
		values = append(values, constants[id])
	}
	return &vk.SpecializationInfo{
		MapEntryCount: uint32(len(entries)),
		PMapEntries:   &entries[0],
		DataSize:      uintptr(4 * len(values)),
		PData:         unsafe.Pointer(&values[0]),
	}
}

// Close frees the pipeline.
func (p *Pipeline) Close() {
	if old, d := *p, p.device; old.handle != 0 {
		*p = Pipeline{}
		d.retire(func() {
			d.api.DestroyPipeline(d.handle, old.handle, nil)
			d.api.DestroyPipelineLayout(d.handle, old.layout, nil)
		})
	}
}
