//go:build !novulkan && (amd64 || arm64)

package vk

import (
	"fmt"

	"golang.org/x/sys/windows"
)

// openLibrary returns the address of vkGetInstanceProcAddr. The working directory, which may hold a
// downloaded scene, is not searched.
func openLibrary() (uintptr, error) {
	library, err := windows.LoadLibraryEx("vulkan-1.dll", 0, windows.LOAD_LIBRARY_SEARCH_DEFAULT_DIRS)
	if err == nil {
		var address uintptr
		if address, err = windows.GetProcAddress(library, "vkGetInstanceProcAddr"); err == nil {
			return address, nil
		}
		_ = windows.FreeLibrary(library) // the missing symbol is the error to report
	}
	return 0, fmt.Errorf("vulkan-1.dll: %w; install the GPU maker's current driver", err)
}
