package vk

import "fmt"

// Loader is the system's Vulkan library. It stays mapped until the process ends: drivers leave
// thread-exit handlers behind, and Go's threads outlive any instance.
type Loader struct {
	GlobalCommands
	instanceProcAddr func(Instance, *byte) uintptr
	intercept        Interceptor
}

// Interceptor is shown each command as it is bound: its name in the C API, and a pointer to the func,
// which it may replace.
type Interceptor func(name string, function any)

// entry is one command of a table.
type entry struct {
	name     string
	function any  // points to the table's field
	core     bool // false for a command of an extension
}

// Load opens the Vulkan library. Its error is one line that ends in a remedy. The interceptor may be nil.
func Load(intercept Interceptor) (*Loader, error) {
	address, err := openLibrary()
	if err != nil {
		return nil, err
	}
	l := &Loader{intercept: intercept}
	bind(&l.instanceProcAddr, address)
	if err := resolve(l.entries(), l.instanceProcAddr, 0, intercept); err != nil {
		return nil, err
	}
	return l, nil
}

// InstanceCommands returns the commands of an instance. After an error the table still has those
// that were found, so that the instance can be destroyed.
func (l *Loader) InstanceCommands(instance Instance) (*InstanceCommands, error) {
	c := &InstanceCommands{}
	return c, resolve(c.entries(), l.instanceProcAddr, instance, l.intercept)
}

// DeviceCommands is like [Loader.InstanceCommands] for a device.
func (l *Loader) DeviceCommands(instance Instance, device Device) (*DeviceCommands, error) {
	var deviceProcAddr func(Device, *byte) uintptr
	bind(&deviceProcAddr, l.instanceProcAddr(instance, CString("vkGetDeviceProcAddr")))
	c := &DeviceCommands{}
	return c, resolve(c.entries(), deviceProcAddr, device, l.intercept)
}

func resolve[Handle any](entries []entry, procAddr func(Handle, *byte) uintptr, handle Handle, intercept Interceptor) (err error) {
	for _, e := range entries {
		if address := procAddr(handle, CString(e.name)); address != 0 {
			if bind(e.function, address); intercept != nil {
				intercept(e.name, e.function)
			}
		} else if e.core {
			err = fmt.Errorf("the Vulkan library lacks %s; update the graphics driver", e.name)
		}
	}
	return err
}
