package hal

import (
	"errors"
	"fmt"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// Memory says where a buffer lives.
type Memory uint8

// The kinds of memory.
const (
	DeviceLocal Memory = iota // fast for the device, and out of the host's reach
	Upload                    // written by the host, and perhaps very slow for it to read
	Readback                  // read by the host
)

func (use Memory) String() string { return [...]string{"device-local", "upload", "read-back"}[use] }

// Buffer is one allocation, with a device address. Drivers may allow as few as 4,096, so device-local
// things come from [Device.Alloc].
type Buffer struct {
	device  *Device
	handle  vk.Buffer
	memory  vk.DeviceMemory
	size    uint64
	address uint64
	mapped  []byte
}

// NewBuffer returns a buffer of undefined contents, fit for transfers, shaders and builds.
func (d *Device) NewBuffer(size uint64, use Memory) (*Buffer, error) {
	b := &Buffer{device: d, size: size}
	if err := b.init(use); err != nil {
		b.destroy()
		return nil, fmt.Errorf("allocating %d bytes of %v memory: %w", size, use, err)
	}
	return b, nil
}

func (b *Buffer) init(use Memory) (err error) {
	d := b.device
	if limit := d.adapter.Limits.MaxAllocationSize; b.size == 0 || b.size > limit {
		return fmt.Errorf("a buffer on %s holds 1 to %d bytes", d.adapter.Name, limit)
	}
	usage := vk.BufferUsageTransferSrcBit | vk.BufferUsageTransferDstBit | vk.BufferUsageStorageBufferBit | vk.BufferUsageShaderDeviceAddressBit
	if d.adapter.RayQuery() {
		usage |= vk.BufferUsageAccelerationStructureBuildInputReadOnlyBitKHR
	}
	if d.adapter.RayQuery() && use == DeviceLocal {
		usage |= vk.BufferUsageAccelerationStructureStorageBitKHR
	}
	b.handle, err = create("vkCreateBuffer", d.api.CreateBuffer, d.handle, vk.BufferCreateInfo{Size: b.size, Usage: usage}.Ptr())
	if err != nil {
		return err
	}
	if err := b.allocate(use); err != nil {
		return err
	}
	if err := d.api.BindBufferMemory(d.handle, b.handle, b.memory, 0).Err("vkBindBufferMemory"); err != nil {
		return err
	}
	b.address = d.api.GetBufferDeviceAddress(d.handle, vk.BufferDeviceAddressInfo{Buffer: b.handle}.Ptr())
	if use != DeviceLocal {
		var first unsafe.Pointer
		if err := d.api.MapMemory(d.handle, b.memory, 0, b.size, 0, &first).Err("vkMapMemory"); err != nil {
			return err
		}
		b.mapped = unsafe.Slice((*byte)(first), b.size)
		d.staging.add(b.size)
	}
	return nil
}

func (b *Buffer) allocate(use Memory) (err error) {
	d := b.device
	var need vk.MemoryRequirements
	d.api.GetBufferMemoryRequirements(d.handle, b.handle, &need)
	index, ok := chooseMemoryType(&d.adapter.memory, need, use)
	if !ok {
		return fmt.Errorf("%w: %s has no such heap of that size", ErrOutOfMemory, d.adapter.Name)
	}
	if limit := d.adapter.Limits.MaxAllocations; d.allocations.Add(1) > int64(limit) {
		err = fmt.Errorf("%w: %s allows only %d allocations", ErrOutOfMemory, d.adapter.Name, limit)
	} else {
		b.memory, err = create("vkAllocateMemory", d.api.AllocateMemory, d.handle, vk.MemoryAllocateInfo{
			PNext:           unsafe.Pointer(vk.MemoryAllocateFlagsInfo{Flags: vk.MemoryAllocateDeviceAddressBit}.Ptr()),
			AllocationSize:  need.Size,
			MemoryTypeIndex: index,
		}.Ptr())
	}
	if err != nil {
		d.allocations.Add(-1)
		return err
	}
	d.allocated.add(b.size)
	return nil
}

// Size returns the size in bytes.
func (b *Buffer) Size() uint64 { return b.size }

// Address returns the device address of the first byte.
func (b *Buffer) Address() uint64 { return b.address }

// Bytes returns the contents until Close, or nil for [DeviceLocal] memory.
func (b *Buffer) Bytes() []byte { return b.mapped }

// All returns the span of the whole buffer.
func (b *Buffer) All() Span { return Span{b, 0, b.size} }

// Close frees the buffer, which may be nil.
func (b *Buffer) Close() {
	if b == nil {
		return
	}
	if old := *b; old.handle != 0 {
		*b = Buffer{}
		old.device.retire(old.destroy)
	}
}

func (b *Buffer) destroy() {
	d := b.device
	d.api.DestroyBuffer(d.handle, b.handle, nil)
	if b.memory != 0 {
		d.api.FreeMemory(d.handle, b.memory, nil)
		d.allocations.Add(-1)
		d.allocated.remove(b.size)
		d.staging.remove(uint64(len(b.mapped)))
	}
}

// Span is a range of bytes in a buffer. What takes a Span checks that the buffer contains it.
type Span struct {
	Buffer       *Buffer
	Offset, Size uint64
}

// Address returns the device address of the first byte.
func (s Span) Address() uint64 { return s.Buffer.address + s.Offset }

// Slice returns size bytes from offset on.
func (s Span) Slice(offset, size uint64) Span { return Span{s.Buffer, s.Offset + offset, size} }

// holds returns an error unless s lies in an open buffer and has room for size bytes.
func (s Span) holds(size uint64) error {
	switch {
	case s.Buffer == nil || s.Buffer.handle == 0:
		return errors.New("the span has no open buffer")
	case s.Offset > s.Buffer.size || s.Size > s.Buffer.size-s.Offset:
		return fmt.Errorf("%d bytes at %d are outside a buffer of %d", s.Size, s.Offset, s.Buffer.size)
	case size > s.Size:
		return fmt.Errorf("%d bytes do not fit a span of %d", size, s.Size)
	}
	return nil
}
