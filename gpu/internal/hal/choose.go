package hal

import "github.com/metatron-render/metatron/gpu/internal/vk"

// chooseQueueFamily returns a family that computes, and therefore also transfers. One without
// graphics is preferred, so that the desktop's frames do not queue behind the render.
func chooseQueueFamily(families []vk.QueueFamilyProperties) (index uint32, ok bool) {
	for i, family := range families {
		switch {
		case family.QueueCount == 0 || family.QueueFlags&vk.QueueComputeBit == 0:
		case family.QueueFlags&vk.QueueGraphicsBit == 0:
			return uint32(i), true
		case !ok:
			index, ok = uint32(i), true
		}
	}
	return index, ok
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
