package devicename

import (
	"cmp"
	"testing"
)

func TestNamesAreParsedAndPrintedAlike(t *testing.T) {
	for text, want := range map[string]Name{
		"":             {Kind: Auto},
		"auto":         {Kind: Auto},
		"cpu":          {Kind: CPU},
		"vulkan":       {Kind: Vulkan},
		"vulkan:0":     {Vulkan, 0, true},
		"vulkan-bvh":   {Kind: VulkanBVH},
		"vulkan-bvh:3": {VulkanBVH, 3, true},
	} {
		got, err := Parse(text)
		if err != nil || got != want || got.String() != cmp.Or(text, "auto") {
			t.Errorf("%q: got %#v, printed as %v, and error %v", text, got, got, err)
		}
	}
}

func TestMistypedNamesAreRefused(t *testing.T) {
	for _, text := range []string{"gpu", "CPU", "cpu:0", "auto:1", "vulkan:", "vulkan:-1", "vulkan:x", "vulkan:65536", "vulkans", ":0"} {
		if got, err := Parse(text); err == nil {
			t.Errorf("%q was taken for %v", text, got)
		}
	}
}
