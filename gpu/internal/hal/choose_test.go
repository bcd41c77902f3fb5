package hal

import (
	"slices"
	"testing"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

func TestAnAdapterThatCannotComputeHasNoQueues(t *testing.T) {
	if _, ok := chooseQueues([]vk.QueueFamilyProperties{family(graphics, 1), family(transfer, 1), family(compute, 0)}); ok {
		t.Error("queues were chosen")
	}
}

func indexOrNone(index uint32, ok bool) int {
	if !ok {
		return -1
	}
	return int(index)
}

func TestChooseMemoryType(t *testing.T) {
	type types = []vk.MemoryPropertyFlags
	const amdCoherent = 0x40
	discrete := types{0, deviceLocal | mappable, mappable | hostCached, deviceLocal, mappable}
	for _, test := range []struct {
		name      string
		types     types
		forbidden uint32
		size      uint64
		want      [3]int // for DeviceLocal, Upload and Readback
	}{
		{"a discrete GPU's window is left alone", discrete, 0, 1, [3]int{3, 4, 2}},
		{"the buffer's own restrictions hold", discrete, 1<<3 | 1<<4, 1, [3]int{1, 2, 2}},
		{"a heap must be large enough", discrete, 0, 2 << 30, [3]int{-1, -1, -1}},
		{"unified memory serves all", types{deviceLocal | mappable | hostCached}, 0, 1, [3]int{0, 0, 0}},
		{"incoherent memory is never mapped", types{deviceLocal, hostVisible | hostCached, mappable}, 0, 1, [3]int{0, 2, 2}},
		{"special types are passed over", types{deviceLocal | vk.MemoryPropertyProtectedBit, mappable | amdCoherent, deviceLocal | mappable}, 0, 1, [3]int{2, 2, 2}},
	} {
		p := vk.PhysicalDeviceMemoryProperties{MemoryTypeCount: uint32(len(test.types))}
		p.MemoryHeaps[0].Size = 1 << 30
		for i, flags := range test.types {
			p.MemoryTypes[i].PropertyFlags = flags
		}
		for use, want := range test.want {
			need := vk.MemoryRequirements{Size: test.size, MemoryTypeBits: ^test.forbidden}
			if got := indexOrNone(chooseMemoryType(&p, need, Memory(use))); got != want {
				t.Errorf("%s: %v memory gets type %d, want %d", test.name, Memory(use), got, want)
			}
		}
	}
}

func TestPlanBatches(t *testing.T) {
	small, large := BuildSizes{30, 10}, BuildSizes{300, 100}
	for _, test := range []struct {
		name            string
		sizes           []BuildSizes
		budget, largest uint64
		want            []int
	}{
		{"all fit exactly", []BuildSizes{small, small}, 80, 80, []int{2}},
		{"structures count as well as scratch", []BuildSizes{small, small}, 79, 40, []int{1, 1}},
		{"a mesh past the budget goes alone", []BuildSizes{small, large, small, small}, 100, 400, []int{1, 1, 2}},
		{"tiny meshes are bounded by number", slices.Repeat([]BuildSizes{small}, maxBatchLength+5), 1 << 30, 40 * maxBatchLength, []int{maxBatchLength, 5}},
	} {
		if got, largest := planBatches(test.sizes, test.budget); !slices.Equal(got, test.want) || largest != test.largest {
			t.Errorf("%s: got %v in %d bytes, want %v in %d", test.name, got, largest, test.want, test.largest)
		}
	}
}

func TestFreeListJoinsWhatComesBack(t *testing.T) {
	list := freeList{{0, 100}}
	var offsets []uint64
	for range 2 {
		offset, _ := list.take(20, 32, 8)
		offsets = append(offsets, offset)
	}
	if _, ok := list.take(25, 1, 0); ok || !slices.Equal(offsets, []uint64{24, 56}) {
		t.Fatalf("took %v, leaving %v", offsets, list)
	}
	for _, offset := range offsets {
		list.give(extent{offset, offset + 20})
	}
	if !slices.Equal(list, freeList{{0, 100}}) {
		t.Errorf("%v is left", list)
	}
}

func TestLackingFeaturesAreNamed(t *testing.T) {
	f := newFeatures(nil)
	f.v12.BufferDeviceAddress, f.v12.TimelineSemaphore, f.v12.HostQueryReset, f.core.Features.ShaderInt64 = vk.True, vk.True, vk.True, vk.True
	if got, want := lacking(append(f.required(), f.forRayQuery()...)), []string{"scalarBlockLayout", "accelerationStructure", "rayQuery"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
