package hal

import (
	"slices"
	"testing"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

func TestChooseQueueFamily(t *testing.T) {
	const graphics, compute, transfer = vk.QueueGraphicsBit, vk.QueueComputeBit, vk.QueueTransferBit
	for _, test := range []struct {
		name  string
		flags []vk.QueueFlags
		want  int
	}{
		{"compute without graphics is preferred", []vk.QueueFlags{graphics | compute, transfer, compute | transfer}, 2},
		{"else the first that computes", []vk.QueueFlags{transfer, graphics | compute, graphics | compute}, 1},
		{"none computes", []vk.QueueFlags{graphics, transfer}, -1},
	} {
		var families []vk.QueueFamilyProperties
		for _, flags := range test.flags {
			families = append(families, vk.QueueFamilyProperties{QueueFlags: flags, QueueCount: 1})
		}
		if got := indexOrNone(chooseQueueFamily(families)); got != test.want {
			t.Errorf("%s: got family %d, want %d", test.name, got, test.want)
		}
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

func TestBatchLength(t *testing.T) {
	small, large := BuildSizes{30, 10}, BuildSizes{300, 100}
	for _, test := range []struct {
		name   string
		sizes  []BuildSizes
		budget uint64
		want   int
	}{
		{"all fit exactly", []BuildSizes{small, small}, 80, 2},
		{"structures count as well as scratch", []BuildSizes{small, small}, 79, 1},
		{"a mesh past the budget goes alone", []BuildSizes{large, small}, 100, 1},
		{"tiny meshes are bounded by number", slices.Repeat([]BuildSizes{small}, 5000), 1 << 30, maxBatchLength},
	} {
		if got := batchLength(test.sizes, test.budget); got != test.want {
			t.Errorf("%s: got %d, want %d", test.name, got, test.want)
		}
	}
}

func TestLackingFeaturesAreNamed(t *testing.T) {
	f := newFeatures(nil)
	f.v12.BufferDeviceAddress, f.v12.TimelineSemaphore, f.core.Features.ShaderInt64 = vk.True, vk.True, vk.True
	if got, want := lacking(append(f.required(), f.forRayQuery()...)), []string{"scalarBlockLayout", "accelerationStructure", "rayQuery"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
