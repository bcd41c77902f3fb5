//go:build !novulkan && (linux || darwin) && (amd64 || arm64)

package vk

import (
	"cmp"
	"fmt"
	"runtime"

	"github.com/ebitengine/purego"
)

// openLibrary returns the address of vkGetInstanceProcAddr.
func openLibrary() (uintptr, error) {
	// The reason for a failure is kept per thread.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()

	names, remedy := []string{"libvulkan.so.1"}, "install the Vulkan loader (Debian: libvulkan1) and a driver"
	if runtime.GOOS == "darwin" {
		names, remedy = nil, "install the Vulkan SDK or MoltenVK"
		for _, name := range []string{"libvulkan.1.dylib", "libMoltenVK.dylib"} {
			names = append(names, name, "/usr/local/lib/"+name, "/opt/homebrew/lib/"+name)
		}
	}
	var first error
	for _, name := range names {
		library, err := purego.Dlopen(name, purego.RTLD_NOW|purego.RTLD_LOCAL)
		if err == nil {
			var address uintptr
			if address, err = purego.Dlsym(library, "vkGetInstanceProcAddr"); err == nil {
				return address, nil
			}
			_ = purego.Dlclose(library) // the missing symbol is the error to report
		}
		first = cmp.Or(first, err)
	}
	return 0, fmt.Errorf("%w; %s", first, remedy)
}
