//go:build novulkan || !(linux || darwin || windows) || !(amd64 || arm64)

package vk

import "errors"

func openLibrary() (uintptr, error) {
	return 0, errors.New("this build leaves Vulkan out; use one for 64-bit Linux, macOS or Windows made without the tag novulkan")
}

// With no library there is no C function to call, and none that calls back.

func bind(any, uintptr)       {}
func newCallback(any) uintptr { return 0 }
