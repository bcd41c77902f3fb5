package hal

import (
	"cmp"
	"fmt"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// StructureAlignment divides the offset of every acceleration structure in its buffer.
const StructureAlignment = 256

// Level tells a BLAS, which holds triangles or boxes, from a TLAS, which holds instances of BLASes.
type Level int32

// The levels.
const (
	TopLevel    = Level(vk.AccelerationStructureTypeTopLevelKHR)
	BottomLevel = Level(vk.AccelerationStructureTypeBottomLevelKHR)
)

// Structure is an acceleration structure.
type Structure struct {
	device     *Device
	handle     vk.AccelerationStructureKHR
	level      Level
	size       uint64
	address    uint64
	descriptor descriptor  // of a TLAS
	storage    *Allocation // if it owns its memory
}

// NewStructure places a structure in device-local memory, to be built or compacted into. The buffer
// remains the caller's, and must stay open as long as the structure.
func (d *Device) NewStructure(level Level, at Span) (*Structure, error) {
	if err := cmp.Or(d.adapter.NeedRayQuery(), at.holds(1)); err != nil {
		return nil, fmt.Errorf("placing an acceleration structure: %w", err)
	}
	if at.Offset%StructureAlignment != 0 || at.Buffer.mapped != nil {
		return nil, fmt.Errorf("an acceleration structure needs device-local memory at a multiple of %d bytes", StructureAlignment)
	}
	handle, err := create("vkCreateAccelerationStructureKHR", d.api.CreateAccelerationStructureKHR, d.handle, vk.AccelerationStructureCreateInfoKHR{
		Buffer: at.Buffer.handle,
		Offset: at.Offset,
		Size:   at.Size,
		Type:   vk.AccelerationStructureTypeKHR(level),
	}.Ptr())
	if err != nil {
		return nil, err
	}
	s := &Structure{device: d, handle: handle, level: level, size: at.Size}
	s.address = d.api.GetAccelerationStructureDeviceAddressKHR(d.handle, vk.AccelerationStructureDeviceAddressInfoKHR{AccelerationStructure: handle}.Ptr())
	if level == TopLevel {
		if s.descriptor, err = d.newDescriptor(handle); err != nil {
			s.Close()
			return nil, err
		}
	}
	return s, nil
}

// allocateStructure returns a structure that owns its memory.
func (d *Device) allocateStructure(level Level, size uint64) (*Structure, error) {
	storage, err := d.allocStructure(max(size, 1))
	if err != nil {
		return nil, err
	}
	s, err := d.NewStructure(level, storage.Span)
	if err != nil {
		storage.Close()
		return nil, err
	}
	s.storage = storage
	return s, nil
}

// Size returns the bytes of device memory that the structure takes.
func (s *Structure) Size() uint64 { return s.size }

func (s *Structure) isOpen(level Level) bool { return s != nil && s.handle != 0 && s.level == level }

// Close frees the structure, which may be nil.
func (s *Structure) Close() {
	if s != nil && s.handle != 0 {
		old, d := *s, s.device
		*s = Structure{}
		d.retire(func() {
			d.api.DestroyDescriptorPool(d.handle, old.descriptor.pool, nil)
			d.api.DestroyAccelerationStructureKHR(d.handle, old.handle, nil)
		})
		old.storage.Close()
	}
}
