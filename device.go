package metatron

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strconv"
	"strings"

	"github.com/metatron-render/metatron/gpu"
	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/backend/bvh"
	"github.com/metatron-render/metatron/internal/backend/cpu"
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
	best, noGPU := bestAdapter(adapters, "auto")
	devices := []Device{{ID: "cpu", Name: cpuName(runtime.GOMAXPROCS(0)), Kind: "cpu", Default: noGPU != nil}}
	for _, a := range adapters {
		for _, way := range []string{withRayQuery, withOurBVH} {
			chosen := noGPU == nil && a.Index == best && way == bestWay(a)
			devices = append(devices, Device{adapterID(a, way), a.Name, a.Kind, a.Driver, a.Memory, lacks(a, way), chosen})
		}
	}
	return devices, err
}

func cpuName(threads int) string {
	return fmt.Sprintf("%s, %s traversal, %d threads", runtime.GOARCH, bvh.Implementation(), threads)
}

// device is the CPU, or an open GPU.
type device struct {
	id, name string
	threads  int
	asked    string
	gpu      *gpu.Device
	backend  backend.Backend
	deforms  bool // whether it poses vertices itself
}

func newCPU(o *Options) *device {
	return &device{id: "cpu", name: cpuName(o.Threads), threads: o.Threads, asked: o.Device, backend: cpu.New(o.Threads)}
}

func openDevice(o *Options) (*device, error) {
	d := newCPU(o)
	way, number, numbered := strings.Cut(o.Device, ":")
	index, badNumber := strconv.ParseUint(number, 10, 16)
	var err error
	switch {
	case o.Device == "cpu":
	case o.Device == "auto" || o.Device == "":
		var found bool
		d.gpu, err = gpu.Open(func(all []gpu.Adapter) (int, error) {
			best, err := bestAdapter(all, "auto")
			found = err == nil
			return best, err
		})
		if found && err != nil {
			o.Warn(fmt.Sprintf("using the CPU, as the GPU did not open: %v", err))
		}
		err = nil
	case (way == withRayQuery || way == withOurBVH) && (!numbered || badNumber == nil):
		open := gpu.Open
		if way == withOurBVH {
			open = gpu.OpenWithoutRayQuery
		}
		d.gpu, err = open(func(all []gpu.Adapter) (int, error) {
			if !numbered {
				return bestAdapter(all, way)
			}
			if int(index) < len(all) {
				return int(index), unfit(all[index], way)
			}
			return int(index), nil // for open to report
		})
	default:
		return nil, fmt.Errorf("unknown device %q: use auto, cpu, vulkan[:N] or vulkan-bvh[:N]", o.Device)
	}
	if err != nil {
		return nil, fmt.Errorf("%w %s: %w", ErrDevice, o.Device, err)
	}
	if d.gpu == nil {
		return d, nil
	}
	adapter := d.gpu.Adapter()
	if d.id, d.name = adapterID(adapter, bestWay(adapter)), adapter.Name; bestWay(adapter) == withRayQuery {
		d.backend, d.deforms = d.gpu.NewBackend(), true
	} else {
		d.backend = d.gpu.NewWalkingBackend(o.Threads)
	}
	return d, nil
}

// blame marks an error as the device's, unless the work was cancelled.
func (d *device) blame(ctx context.Context, err error) error {
	if err == nil || errors.Is(err, ctx.Err()) {
		return err
	}
	return fmt.Errorf("%w %s: %w", ErrDevice, d.id, err)
}

func (d *device) close() error {
	if d.backend.Close(); d.gpu == nil {
		return nil
	}
	return d.blame(context.Background(), d.gpu.Close())
}
