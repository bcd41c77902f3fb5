package metatron

import (
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/metatron-render/metatron/gpu"
	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/backend/bvh"
	"github.com/metatron-render/metatron/internal/backend/cpu"
	"github.com/metatron-render/metatron/internal/backend/devicename"
)

// Device describes something that can render, or nearly can.
type Device struct {
	ID     string `json:"id"` // the value for Options.Device
	Name   string `json:"name"`
	Kind   string `json:"kind"` // "cpu", "discrete", "integrated", "virtual", "software" or "other"
	Driver string `json:"driver,omitempty"`
	Memory uint64 `json:"memory,omitempty"` // in bytes

	// Lacks lists what a GPU would need in order to render, by Vulkan's names.
	Lacks []string `json:"lacks,omitempty"`
	// Default marks the device that "auto" takes.
	Default bool `json:"default"`
}

// Devices lists the CPU and then every Vulkan adapter, with ray queries and with our own BVH. If Vulkan
// cannot be used, it returns the CPU together with an error that says why.
func Devices() ([]Device, error) {
	adapters, err := gpu.Adapters()
	best, noGPU := bestAdapter(adapters, devicename.Auto)
	devices := []Device{{ID: "cpu", Name: cpuName(runtime.GOMAXPROCS(0)), Kind: "cpu", Default: noGPU != nil}}
	for _, a := range adapters {
		for _, kind := range []devicename.Kind{devicename.Vulkan, devicename.VulkanBVH} {
			chosen := noGPU == nil && a.Index == best && kind == bestKind(a)
			devices = append(devices, Device{adapterID(a, kind).String(), a.Name, a.Kind, a.Driver, a.Memory, lacks(a, kind), chosen})
		}
	}
	return devices, err
}

func cpuName(threads int) string {
	return fmt.Sprintf("%s, %s traversal, %d threads", runtime.GOARCH, bvh.Implementation(), threads)
}

// device is the CPU, or an open GPU.
type device struct {
	asked, id devicename.Name // what the options said, and what that came to
	name      string
	threads   int
	gpu       *gpu.Device
	backend   backend.Backend
	deforms   bool // whether it poses vertices itself

	kernelStats bool // whether it was opened for [Options.KernelStats]

	pending *preparation // left by an image that the CPU finished first
}

// automaticGPU reports whether it is a GPU that the CPU may stand in for.
func (d *device) automaticGPU() bool {
	return d.asked.Kind == devicename.Auto && d.id.Kind != devicename.CPU
}

func newCPU(asked devicename.Name, threads int) *device {
	return &device{asked: asked, id: devicename.Name{Kind: devicename.CPU}, name: cpuName(threads), threads: threads, backend: cpu.New(threads)}
}

func openDevice(asked devicename.Name, o *Options) (*device, error) {
	d := newCPU(asked, o.Threads)
	d.kernelStats = o.KernelStats
	config := gpu.Config{HideRayQuery: asked.Kind == devicename.VulkanBVH, Statistics: o.KernelStats}
	switch asked.Kind {
	case devicename.Auto:
		d.gpu = openBestGPU(config, o.Warn)
	case devicename.Vulkan, devicename.VulkanBVH:
		var err error
		if d.gpu, err = openNamedGPU(config, asked); err != nil {
			return nil, fmt.Errorf("%w %s: %w", ErrDevice, asked, err)
		}
	}
	if d.gpu == nil {
		return d, nil
	}
	adapter := d.gpu.Adapter()
	d.id, d.name = adapterID(adapter, bestKind(adapter)), adapter.Name
	if d.id.Kind == devicename.Vulkan {
		d.backend, d.deforms = d.gpu.NewBackend(), true
	} else {
		d.backend = d.gpu.NewWalkingBackend(o.Threads)
	}
	return d, nil
}

// openBestGPU returns nil if there is no real GPU, or if it does not open.
func openBestGPU(config gpu.Config, warn func(message string)) *gpu.Device {
	var found bool
	opened, err := config.Open(func(all []gpu.Adapter) (int, error) {
		best, err := bestAdapter(all, devicename.Auto)
		found = err == nil
		return best, err
	})
	if found && err != nil {
		warn(fmt.Sprintf("using the CPU, as the GPU did not open: %v", err))
	}
	return opened
}

func openNamedGPU(config gpu.Config, name devicename.Name) (*gpu.Device, error) {
	return config.Open(func(all []gpu.Adapter) (int, error) {
		if !name.Numbered {
			return bestAdapter(all, name.Kind)
		}
		if name.Adapter < len(all) {
			return name.Adapter, unfit(all[name.Adapter], name.Kind)
		}
		return name.Adapter, nil // for open to report
	})
}

// blame marks an error as the device's, unless the work was cancelled or the host is short of memory.
func (d *device) blame(ctx context.Context, err error) error {
	if err == nil || errors.Is(err, ctx.Err()) || errors.Is(err, ErrMemory) {
		return err
	}
	return fmt.Errorf("%w %s: %w", ErrDevice, d.id, err)
}

func (d *device) close() error {
	d.cancelPreparation()
	if d.backend.Close(); d.gpu == nil {
		return nil
	}
	return d.blame(context.Background(), d.gpu.Close())
}
