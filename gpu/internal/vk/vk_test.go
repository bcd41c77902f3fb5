package vk_test

import (
	"errors"
	"slices"
	"testing"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

func TestErrorsNameTheCallAndTheResult(t *testing.T) {
	if err := vk.Success.Err("vkQueueSubmit"); err != nil {
		t.Errorf("success is the error %v", err)
	}
	for result, want := range map[vk.Result]string{
		vk.ErrorDeviceLost: "vkQueueSubmit: VK_ERROR_DEVICE_LOST",
		-77:                "vkQueueSubmit: VkResult(-77)",
	} {
		if err := result.Err("vkQueueSubmit"); !errors.Is(err, result) || err.Error() != want {
			t.Errorf("got %q, want %q wrapping the result", err, want)
		}
	}
}

func TestEnumerateStartsOverWhenTheListGrows(t *testing.T) {
	list := []int{1}
	got, err := vk.Enumerate("vkList", func(count *uint32, items *int) vk.Result {
		if items == nil {
			*count, list = uint32(len(list)), []int{1, 2}
		} else if copy(unsafe.Slice(items, *count), list) < len(list) {
			return vk.Incomplete
		}
		return vk.Success
	})
	if err != nil || !slices.Equal(got, list) {
		t.Errorf("got %v, %v; want %v", got, err, list)
	}
}
