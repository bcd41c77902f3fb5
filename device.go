package metatron

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/metatron-render/metatron/gpu"
	"github.com/metatron-render/metatron/internal/bvh"
	"github.com/metatron-render/metatron/internal/cpu"
	"github.com/metatron-render/metatron/internal/task"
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

// Devices lists the CPU and then every Vulkan adapter. If Vulkan cannot be used, it returns the CPU
// together with an error that says why.
func Devices() ([]Device, error) {
	adapters, err := gpu.Adapters()
	best, noGPU := bestAdapter(adapters, false)
	devices := []Device{{ID: "cpu", Name: cpuName(runtime.GOMAXPROCS(0)), Kind: "cpu", Default: noGPU != nil}}
	for _, a := range adapters {
		devices = append(devices, Device{adapterID(a), a.Name, a.Kind, a.Driver, a.Memory, a.Lacks, noGPU == nil && a.Index == best})
	}
	return devices, err
}

func adapterID(a gpu.Adapter) string { return fmt.Sprintf("vulkan:%d", a.Index) }

func cpuName(threads int) string {
	return fmt.Sprintf("%s, %s traversal, %d threads", runtime.GOARCH, bvh.Implementation(), threads)
}

// bestAdapter prefers a discrete GPU to an integrated one, and then more memory. A software driver is
// slower than the CPU path, so it is taken only when Vulkan was asked for by name.
func bestAdapter(adapters []gpu.Adapter, software bool) (int, error) {
	kinds := []string{"software", "other", "virtual", "integrated", "discrete"}
	rank := func(a gpu.Adapter) int { return slices.Index(kinds, a.Kind) }
	best, reason := -1, errors.New("there is no GPU")
	for i, a := range adapters {
		switch {
		case len(a.Lacks) > 0:
			reason = fmt.Errorf("%s lacks %s; update its driver, or use the cpu", a.Name, strings.Join(a.Lacks, ", "))
		case a.Kind == "software" && !software:
		case best < 0 || rank(a) > rank(adapters[best]) || rank(a) == rank(adapters[best]) && a.Memory > adapters[best].Memory:
			best = i
		}
	}
	if best < 0 {
		return 0, reason
	}
	return best, nil
}

// device is the CPU, or an open GPU.
type device struct {
	id, name string
	threads  int
	asked    string
	gpu      *gpu.Device
	backend  task.Backend
	deforms  bool // whether it poses vertices itself
}

func newCPU(o *Options) *device {
	return &device{id: "cpu", name: cpuName(o.Threads), threads: o.Threads, asked: o.Device, backend: cpu.New(o.Threads)}
}

func openDevice(o *Options) (*device, error) {
	d := newCPU(o)
	kind, number, numbered := strings.Cut(o.Device, ":")
	index, badNumber := strconv.ParseUint(number, 10, 16)
	var err error
	switch {
	case o.Device == "cpu":
	case o.Device == "auto" || o.Device == "":
		var found bool
		d.gpu, err = gpu.Open(func(all []gpu.Adapter) (int, error) {
			best, err := bestAdapter(all, false)
			found = err == nil
			return best, err
		})
		if found && err != nil {
			o.Warn(fmt.Sprintf("using the CPU, as the GPU did not open: %v", err))
		}
		err = nil
	case o.Device == "vulkan":
		d.gpu, err = gpu.Open(func(all []gpu.Adapter) (int, error) { return bestAdapter(all, true) })
	case kind == "vulkan" && numbered && badNumber == nil:
		d.gpu, err = gpu.Open(func([]gpu.Adapter) (int, error) { return int(index), nil })
	default:
		return nil, fmt.Errorf("unknown device %q: use auto, cpu, vulkan or vulkan:N", o.Device)
	}
	if err != nil {
		return nil, fmt.Errorf("%w %s: %w", ErrDevice, o.Device, err)
	}
	if d.gpu != nil {
		d.id, d.name, d.backend = adapterID(d.gpu.Adapter()), d.gpu.Adapter().Name, d.gpu.NewBackend()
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
