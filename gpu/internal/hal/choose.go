package hal

import (
	"math/bits"
	"slices"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// queueSlot names one of an adapter's queues.
type queueSlot struct{ family, index uint32 }

// chooseQueues places the main, asynchronous and transfer queues. Where the adapter has too few, they share.
//
// The first two are of one family, since both read the same vertices and structures at once, and only
// one family can own those. A family without graphics is preferred, so that the desktop's frames do not
// queue behind the render. Transfers go to the copy engine: the family that can do least else.
func chooseQueues(families []vk.QueueFamilyProperties) (slots [queueCount]queueSlot, ok bool) {
	find := func(has, lacks vk.QueueFlags) int {
		return slices.IndexFunc(families, func(f vk.QueueFamilyProperties) bool {
			return f.QueueCount > 0 && f.QueueFlags&has == has && f.QueueFlags&lacks == 0
		})
	}
	compute := find(vk.QueueComputeBit, vk.QueueGraphicsBit)
	if compute < 0 {
		compute = find(vk.QueueComputeBit, 0)
	}
	if compute < 0 {
		return slots, false
	}
	for i := range slots {
		slots[i] = queueSlot{uint32(compute), min(uint32(i), families[compute].QueueCount-1)}
	}
	if copies := find(vk.QueueTransferBit, ^(vk.QueueTransferBit | vk.QueueSparseBindingBit | vk.QueueProtectedBit)); copies >= 0 {
		slots[transferQueue] = queueSlot{family: uint32(copies)}
	}
	return slots, true
}

// The bounds of a block that allocations share.
const (
	minBlockSize = 8 << 20
	maxBlockSize = 256 << 20
)

// chooseBlockSize returns the size of a new block that must hold need bytes, when earlier ones hold so many.
// A block adds an eighth at most, so that little lies unused, yet a large scene takes few allocations.
func chooseBlockSize(need, held, heap uint64, l *Limits) uint64 {
	// A quarter of the allocations that are allowed must be able to fill the heap.
	least := heap / uint64(max(l.MaxAllocations/4, 1))
	block := uint64(1) << (bits.Len64(max(held/8, minBlockSize)) - 1)
	block = min(max(min(block, maxBlockSize, heap/16), least), l.MaxAllocationSize)
	if need > block/4 && need >= least { // what it would leave of a block might go to waste
		return need
	}
	return max(block, need)
}

const (
	deviceLocal = vk.MemoryPropertyDeviceLocalBit
	hostCached  = vk.MemoryPropertyHostCachedBit
	hostVisible = vk.MemoryPropertyHostVisibleBit
	// mappable memory is coherent, so that no range needs flushing. Every buffer is promised such a type.
	mappable = hostVisible | vk.MemoryPropertyHostCoherentBit
)

// chooseMemoryType returns the best type for a use, the first among equals as Vulkan advises.
func chooseMemoryType(p *vk.PhysicalDeviceMemoryProperties, need vk.MemoryRequirements, use Memory) (index uint32, ok bool) {
	best := 0
	for i, t := range p.MemoryTypes[:p.MemoryTypeCount] {
		allowed := need.MemoryTypeBits&(1<<i) != 0 && p.MemoryHeaps[t.HeapIndex].Size >= need.Size
		if score := use.score(t.PropertyFlags); allowed && score > best {
			index, best = uint32(i), score
		}
	}
	return index, best > 0
}

// score rates a type of memory for a use; 0 means unfit. Memory that is both device-local and
// host-visible comes last for all: on a discrete GPU it may be a small window, and slow to read.
func (use Memory) score(flags vk.MemoryPropertyFlags) int {
	has := func(bits vk.MemoryPropertyFlags) bool { return flags&bits == bits }
	rank := func(fit, important, welcome bool) int {
		if !fit {
			return 0
		}
		score := 1
		if important {
			score += 2
		}
		if welcome {
			score++
		}
		return score
	}
	switch {
	case flags&^(deviceLocal|mappable|hostCached) != 0: // protected, lazy, or in need of an extension
		return 0
	case use == Upload:
		return rank(has(mappable), !has(deviceLocal), !has(hostCached))
	case use == Readback:
		return rank(has(mappable), has(hostCached), !has(deviceLocal))
	default:
		return rank(has(deviceLocal), !has(hostVisible), !has(hostCached))
	}
}
