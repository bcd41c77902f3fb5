package hal

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"sync"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// Granule divides the address and the extent of every [Allocation]. It suits every type of a kernel,
// and lets a vec4 load in one piece.
const Granule = 16

// Allocation is device-local memory of undefined contents, in a block that it may share.
type Allocation struct {
	Span
	block *block
}

// allocator cuts allocations out of few large buffers, and frees each buffer with the last of them.
type allocator struct {
	mu     sync.Mutex
	blocks []*block
	held   uint64
}

type block struct {
	buffer *Buffer
	free   freeList
	users  int
}

// Alloc returns size bytes at an address that is a multiple of alignment, a power of two.
func (d *Device) Alloc(size, alignment uint64) (*Allocation, error) {
	if bits.OnesCount64(alignment) != 1 {
		return nil, fmt.Errorf("the alignment %d is no power of two", alignment)
	}
	return d.alloc(size, max(alignment, Granule), (*Buffer).Address)
}

// allocStructure returns room for acceleration structures, which align by offset, not by address.
func (d *Device) allocStructure(size uint64) (*Allocation, error) {
	return d.alloc(size, StructureAlignment, func(*Buffer) uint64 { return 0 })
}

func (d *Device) alloc(size, alignment uint64, origin func(*Buffer) uint64) (*Allocation, error) {
	if limit := d.adapter.Limits.MaxAllocationSize; size > limit {
		return nil, fmt.Errorf("%w: %d bytes in one piece are more than the %d that %s allows", ErrOutOfMemory, size, limit, d.adapter.Name)
	}
	d.collect()
	a := &d.allocator
	a.mu.Lock()
	defer a.mu.Unlock()
	for i := 0; ; i++ {
		if i == len(a.blocks) {
			if err := d.addBlock(footprint(size) + alignment); err != nil {
				return nil, err
			}
		}
		b := a.blocks[i]
		if offset, ok := b.free.take(footprint(size), alignment, origin(b.buffer)); ok {
			b.users++
			return &Allocation{Span{b.buffer, offset, size}, b}, nil
		}
	}
}

func footprint(size uint64) uint64 { return alignUp(max(size, 1), Granule) }

// addBlock adds a block of at least need bytes. The caller holds the allocator's lock.
func (d *Device) addBlock(need uint64) error {
	a := &d.allocator
	size := chooseBlockSize(need, a.held, d.adapter.Memory, &d.adapter.Limits)
	buffer, err := d.NewBuffer(size, DeviceLocal)
	for errors.Is(err, vk.ErrorOutOfDeviceMemory) && size > need { // the last of the memory may still do
		size = max(size/2, need)
		buffer, err = d.NewBuffer(size, DeviceLocal)
	}
	if err == nil {
		a.blocks, a.held = append(a.blocks, &block{buffer: buffer, free: freeList{{0, size}}}), a.held+size
	}
	return err
}

// Close frees the allocation, which may be nil.
func (a *Allocation) Close() {
	if a != nil && a.block != nil {
		b, used := a.block, extent{a.Offset, a.Offset + footprint(a.Size)}
		*a = Allocation{}
		b.buffer.device.retire(func() { b.buffer.device.allocator.free(b, used) })
	}
}

func (a *allocator) free(b *block, used extent) {
	a.mu.Lock()
	defer a.mu.Unlock()
	b.free.give(used)
	if b.users--; b.users == 0 {
		a.blocks, a.held = slices.DeleteFunc(a.blocks, func(other *block) bool { return other == b }), a.held-b.buffer.size
		b.buffer.destroy()
	}
}
