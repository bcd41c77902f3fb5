package hal

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

const (
	graphics, compute, transfer, sparse = vk.QueueGraphicsBit, vk.QueueComputeBit, vk.QueueTransferBit, vk.QueueSparseBindingBit
	videoDecode, opticalFlow            = 0x20, 0x100
	general                             = graphics | compute | transfer
)

func family(flags vk.QueueFlags, count uint32) vk.QueueFamilyProperties {
	return vk.QueueFamilyProperties{QueueFlags: flags, QueueCount: count}
}

type memoryType struct {
	heap  uint32
	flags vk.MemoryPropertyFlags
}

// vendors are modelled on what drivers report through vulkaninfo. Their lists of types are abridged.
var vendors = []struct {
	name     string
	families []vk.QueueFamilyProperties
	heaps    []uint64 // the first is the device's own
	types    []memoryType

	wantQueues [queueCount]queueSlot
	wantTypes  [3]uint32 // for DeviceLocal, Upload and Readback
}{
	{
		"NVIDIA GeForce",
		[]vk.QueueFamilyProperties{
			family(general|sparse, 16), family(transfer|sparse, 2), family(compute|transfer|sparse, 8),
			family(transfer|sparse|videoDecode, 1), family(transfer|sparse|opticalFlow, 1),
		},
		[]uint64{8 << 30, 6227162112, 246 << 20},
		[]memoryType{{1, 0}, {0, deviceLocal}, {1, mappable}, {1, mappable | hostCached}, {2, deviceLocal | mappable}},
		[...]queueSlot{{2, 0}, {2, 1}, {1, 0}}, [3]uint32{1, 2, 3},
	},
	{
		"AMD Radeon under AMD's driver",
		[]vk.QueueFamilyProperties{family(general|sparse, 1), family(compute|transfer|sparse, 2), family(transfer|sparse, 2)},
		[]uint64{7936 << 20, 16 << 30, 256 << 20},
		[]memoryType{{0, deviceLocal}, {1, mappable}, {2, deviceLocal | mappable}, {1, mappable | hostCached}, {0, deviceLocal | 0xc0}, {1, mappable | 0xc0}},
		[...]queueSlot{{1, 0}, {1, 1}, {2, 0}}, [3]uint32{0, 1, 3},
	},
	{
		"AMD Radeon under Mesa, which shows no copy engine",
		[]vk.QueueFamilyProperties{family(general|sparse, 1), family(compute|transfer|sparse, 4)},
		[]uint64{7936 << 20, 256 << 20, 16 << 30},
		[]memoryType{{0, deviceLocal}, {2, mappable}, {1, deviceLocal | mappable}, {2, mappable | hostCached}},
		[...]queueSlot{{1, 0}, {1, 1}, {1, 2}}, [3]uint32{0, 1, 3},
	},
	{
		"Intel, integrated",
		[]vk.QueueFamilyProperties{family(general, 1)},
		[]uint64{12 << 30},
		[]memoryType{{0, deviceLocal}, {0, deviceLocal | mappable}, {0, deviceLocal | mappable | hostCached}},
		[queueCount]queueSlot{}, [3]uint32{0, 1, 2},
	},
	{
		"Apple M1 under MoltenVK",
		slices.Repeat([]vk.QueueFamilyProperties{family(general, 1)}, 4),
		[]uint64{16 << 30},
		[]memoryType{
			{0, deviceLocal}, {0, deviceLocal | mappable | hostCached}, {0, deviceLocal | hostVisible | hostCached},
			{0, deviceLocal | vk.MemoryPropertyLazilyAllocatedBit},
		},
		[queueCount]queueSlot{}, [3]uint32{0, 1, 1},
	},
}

func TestEachVendorGetsTheRightQueuesAndMemory(t *testing.T) {
	for _, v := range vendors {
		slots, ok := chooseQueues(v.families)
		if !ok || slots != v.wantQueues {
			t.Errorf("%s: the queues are %v, want %v", v.name, slots, v.wantQueues)
		}
		asked := map[uint32]uint32{}
		for _, info := range queueInfos(slots) {
			if asked[info.QueueFamilyIndex] > 0 || info.QueueCount > v.families[info.QueueFamilyIndex].QueueCount {
				t.Errorf("%s: family %d is asked twice, or for too many queues", v.name, info.QueueFamilyIndex)
			}
			asked[info.QueueFamilyIndex] = info.QueueCount
		}
		if slices.ContainsFunc(slots[:], func(s queueSlot) bool { return s.index >= asked[s.family] }) {
			t.Errorf("%s: %v are not all among %v", v.name, slots, asked)
		}

		p := vk.PhysicalDeviceMemoryProperties{MemoryTypeCount: uint32(len(v.types))}
		for i, m := range v.types {
			p.MemoryTypes[i], p.MemoryHeaps[m.heap].Size = vk.MemoryType{PropertyFlags: m.flags, HeapIndex: m.heap}, v.heaps[m.heap]
		}
		for use, want := range v.wantTypes {
			if got, ok := chooseMemoryType(&p, vk.MemoryRequirements{Size: slotSize, MemoryTypeBits: math.MaxUint32}, Memory(use)); !ok || got != want {
				t.Errorf("%s: %v memory gets type %d, want %d", v.name, Memory(use), got, want)
			}
		}
	}
}

// The limits are the least that Vulkan allows, and drivers on Windows report that very count.
func TestBlocksFillAnyHeapWithinTheAllocationLimit(t *testing.T) {
	limits, heaps := &Limits{MaxAllocations: 4096, MaxAllocationSize: 1 << 30}, []uint64{256 << 20, 192 << 30}
	for _, v := range vendors {
		heaps = append(heaps, v.heaps[0])
	}
	for _, heap := range heaps {
		for _, size := range []uint64{4 << 10, 1<<20 + 16, 17 << 20, 65 << 20, 129 << 20} {
			var held, used, count uint64
			for ; held < heap; count++ {
				block := chooseBlockSize(size, held, heap, limits)
				if block < size || block > limits.MaxAllocationSize {
					t.Fatalf("a block of %d bytes for %d", block, size)
				}
				held, used = held+block, used+block/size*size
			}
			if count > uint64(limits.MaxAllocations)/2 || used < held/2 {
				t.Errorf("pieces of %d bytes fill a heap of %d in %d blocks, and use %d", size, heap, count, used)
			}
		}
	}
	if block := chooseBlockSize(100, 0, 8<<30, limits); block > 8<<20 {
		t.Errorf("a tiny scene takes %d bytes", block)
	}
}

func TestClockHonoursValidBitsAndPeriod(t *testing.T) {
	for name, c := range map[string]clock{
		"NVIDIA":           {bits: 64, period: 1},
		"AMD":              {bits: 64, period: 10},
		"Intel Tiger Lake": {bits: 36, period: 52.083332}, // wraps in an hour
	} {
		origin := time.Unix(1e9, 0)
		// The counter is about to wrap, and has rubbish above its valid bits.
		stamp := func(at time.Duration) uint64 {
			return (uint64(float64(at)/c.period)-1000)<<(64-c.bits)>>(64-c.bits) | uint64(at/time.Millisecond)<<c.bits
		}
		const ms = time.Millisecond
		for _, pass := range []struct{ sent, start, end, seen, want time.Duration }{
			{0, 3 * ms, 5 * ms, 9 * ms, 0},                // the first is taken to start at once,
			{10 * ms, 20 * ms, 30 * ms, 40 * ms, 17 * ms}, // which puts the next too early,
			{50 * ms, 50 * ms, 51 * ms, 60 * ms, 50 * ms}, // until one would start before it was sent
			{60 * ms, 70 * ms, 80 * ms, 90 * ms, 70 * ms},
			{5 * time.Hour, 5*time.Hour + 7*ms, 5*time.Hour + 9*ms, 5*time.Hour + 20*ms, 5*time.Hour + 7*ms},
		} {
			start, end := c.place(stamp(pass.start), stamp(pass.end), origin.Add(pass.sent), origin.Add(pass.seen))
			if (start.Sub(origin)-pass.want).Abs() > time.Microsecond || (end.Sub(start)-(pass.end-pass.start)).Abs() > time.Microsecond {
				t.Errorf("%s: %+v was placed at %v for %v", name, pass, start.Sub(origin), end.Sub(start))
			}
		}
	}
	c := clock{bits: 36, period: 1}
	if start, end := c.place(1<<36-100, 400, time.Unix(1, 0), time.Unix(2, 0)); end.Sub(start) != 500 {
		t.Errorf("a pass across the wrap took %v", end.Sub(start))
	}
}
