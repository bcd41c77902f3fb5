package haltest

import (
	"slices"
	"strings"
	"sync"
	"testing"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// The families that [Queues] shows. Family 0 is the real one.
const copyFamily, computeFamily = 1, 2

// Queues makes a driver with one queue look like a discrete GPU, with a copy engine and a family of
// compute queues, and holds its user to the rules that validation then cannot see:
//
//   - The copy engine is given no other work, and no barrier for other stages.
//   - What it writes to device memory, it releases; what it reads there, it has acquired.
//   - Each release is followed by the same barrier on the other family, which waits for it.
type Queues struct {
	t  testing.TB
	mu sync.Mutex

	pools    map[vk.CommandPool]uint32 // to their families
	commands map[vk.CommandBuffer]*recording
	memory   map[vk.DeviceMemory]vk.Buffer
	staging  map[vk.Buffer]bool

	written, acquired []extent // by the copy engine
	released          []release
	transfers         int
}

type recording struct {
	family        uint32
	reads, writes []extent
	barriers      []vk.BufferMemoryBarrier
}

type extent struct {
	buffer       vk.Buffer
	offset, size uint64
}

func (e extent) contains(part extent) bool {
	return e.buffer == part.buffer && e.offset <= part.offset && part.offset+part.size <= e.offset+e.size
}

type release struct {
	extent
	from, to  uint32
	semaphore vk.Semaphore
	value     uint64
}

// NewQueues returns a disguise whose breaches fail the test. It skips the test on real hardware.
func NewQueues(t testing.TB) *Queues {
	q := &Queues{
		t: t, pools: map[vk.CommandPool]uint32{}, commands: map[vk.CommandBuffer]*recording{},
		memory: map[vk.DeviceMemory]vk.Buffer{}, staging: map[vk.Buffer]bool{},
	}
	if Device(t).Adapter().Kind != hal.Software {
		t.Skip("a real GPU runs the other tests on queues of its own")
	}
	t.Cleanup(func() {
		if len(q.written) > 0 || len(q.released) > 0 || q.transfers == 0 {
			t.Errorf("after %d transfers of ownership, %v was never released and %v never acquired", q.transfers, q.written, q.released)
		}
	})
	return q
}

// Hook is a [Hook].
func (q *Queues) Hook(name string, args []any, call func() any) any {
	if name == "vkWaitSemaphores" {
		return call()
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	switch name {
	case "vkGetPhysicalDeviceQueueFamilyProperties":
		if *args[1].(*uint32) = 3; args[2].(*vk.QueueFamilyProperties) != nil {
			copy(unsafe.Slice(args[2].(*vk.QueueFamilyProperties), 3), []vk.QueueFamilyProperties{
				{QueueFlags: vk.QueueGraphicsBit | vk.QueueComputeBit, QueueCount: 1, TimestampValidBits: 64},
				copyFamily:    {QueueFlags: vk.QueueTransferBit, QueueCount: 2, TimestampValidBits: 36},
				computeFamily: {QueueFlags: vk.QueueComputeBit, QueueCount: 8, TimestampValidBits: 64},
			})
		}
		return nil
	case "vkCreateDevice":
		info := args[1].(*vk.DeviceCreateInfo)
		info.QueueCreateInfoCount, info.PQueueCreateInfos.QueueFamilyIndex, info.PQueueCreateInfos.QueueCount = 1, 0, 1
	case "vkGetDeviceQueue":
		args[1], args[2] = uint32(0), uint32(0)
	case "vkCreateCommandPool":
		info := args[1].(*vk.CommandPoolCreateInfo)
		defer func(family uint32) { q.pools[*args[3].(*vk.CommandPool)] = family }(info.QueueFamilyIndex)
		info.QueueFamilyIndex = 0
	case "vkAllocateCommandBuffers":
		defer func() {
			q.commands[*args[2].(*vk.CommandBuffer)] = &recording{family: q.pools[args[1].(*vk.CommandBufferAllocateInfo).CommandPool]}
		}()
	case "vkBindBufferMemory":
		q.memory[args[2].(vk.DeviceMemory)], q.staging[args[1].(vk.Buffer)] = args[1].(vk.Buffer), false
	case "vkMapMemory":
		q.staging[q.memory[args[1].(vk.DeviceMemory)]] = true
	case "vkBeginCommandBuffer":
		r := q.commands[args[0].(vk.CommandBuffer)]
		*r = recording{family: r.family}
	case "vkQueueSubmit":
		q.submit(args[2].(*vk.SubmitInfo))
	default:
		if strings.HasPrefix(name, "vkCmd") {
			q.record(q.commands[args[0].(vk.CommandBuffer)], name, args)
		}
	}
	return call()
}

func (q *Queues) record(r *recording, name string, args []any) {
	switch {
	case name == "vkCmdPipelineBarrier":
		const copyStages = vk.PipelineStageTransferBit | vk.PipelineStageHostBit | vk.PipelineStageAllCommandsBit
		if stages := args[1].(vk.PipelineStageFlags) | args[2].(vk.PipelineStageFlags); r.family == copyFamily && stages&^copyStages != 0 {
			q.t.Errorf("the copy engine has a barrier for the stages %#x", stages)
		}
		barriers := unsafe.Slice(args[7].(*vk.BufferMemoryBarrier), args[6].(uint32))
		r.barriers = append(r.barriers, barriers...)
		for i := range barriers {
			barriers[i].SrcQueueFamilyIndex, barriers[i].DstQueueFamilyIndex = 0, 0
		}
	case r.family != copyFamily, name == "vkCmdWriteTimestamp":
	case name == "vkCmdCopyBuffer":
		src, dst := args[1].(vk.Buffer), args[2].(vk.Buffer)
		for _, region := range unsafe.Slice(args[4].(*vk.BufferCopy), args[3].(uint32)) {
			if !q.staging[src] {
				r.reads = append(r.reads, extent{src, region.SrcOffset, region.Size})
			}
			if !q.staging[dst] {
				r.writes = append(r.writes, extent{dst, region.DstOffset, region.Size})
			}
		}
	default:
		q.t.Errorf("the copy engine was given %s", name)
	}
}

func (q *Queues) submit(info *vk.SubmitInfo) {
	r, values := q.commands[*info.PCommandBuffers], (*vk.TimelineSemaphoreSubmitInfo)(info.PNext)
	for _, b := range r.barriers {
		e := extent{b.Buffer, b.Offset, b.Size}
		if b.SrcQueueFamilyIndex == r.family {
			q.released = append(q.released, release{e, r.family, b.DstQueueFamilyIndex, *info.PSignalSemaphores, *values.PSignalSemaphoreValues})
			q.written = slices.DeleteFunc(q.written, e.contains)
			continue
		}
		i := slices.IndexFunc(q.released, func(old release) bool {
			wait := slices.Index(unsafe.Slice(info.PWaitSemaphores, info.WaitSemaphoreCount), old.semaphore)
			return old.extent == e && old.from == b.SrcQueueFamilyIndex && old.to == r.family && b.DstQueueFamilyIndex == r.family &&
				wait >= 0 && unsafe.Slice(values.PWaitSemaphoreValues, info.WaitSemaphoreCount)[wait] >= old.value
		})
		if i < 0 {
			q.t.Errorf("family %d acquires %v without waiting for its release", r.family, e)
			continue
		}
		q.released, q.transfers = slices.Delete(q.released, i, i+1), q.transfers+1
		if q.acquired = slices.DeleteFunc(q.acquired, e.contains); r.family == copyFamily {
			q.acquired = append(q.acquired, e)
		}
	}
	q.written = append(q.written, r.writes...)
	for _, e := range r.reads {
		if !slices.ContainsFunc(q.acquired, func(owned extent) bool { return owned.contains(e) }) {
			q.t.Errorf("the copy engine reads %v without owning it", e)
		}
	}
}
