package hal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// lastChance is how long Close waits for a device that has already run out of time.
const lastChance = time.Second

// Device is an open adapter.
type Device struct {
	// Main and Async compute, and share memory freely. Transfer only copies, for Upload and Download.
	Main, Async, Transfer *Queue

	adapter    *Adapter
	api        *vk.DeviceCommands
	handle     vk.Device
	queues     [queueCount]Queue
	tlasLayout vk.DescriptorSetLayout
	cache      pipelineCache

	compilations compilations

	allocator                   allocator
	uploads, downloads          ring
	allocations                 atomic.Int64
	allocated, staging, scratch gauge
	overdue                     atomic.Bool // a wait has timed out

	mu      sync.Mutex // guards the queues and what follows
	retired []retiree  // oldest first
	closed  bool
}

// Open returns a device. If the adapter is not usable, the error is an [ErrUnsupported].
func (a *Adapter) Open() (*Device, error) {
	if !a.Usable() {
		return nil, a.unsupported(a.Lacks)
	}
	handle, err := create("vkCreateDevice", a.instance.api.CreateDevice, a.handle, a.deviceInfo())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", a.Name, err)
	}
	a.instance.devices.Add(1)
	d := &Device{adapter: a, handle: handle, uploads: newRing(Upload, uploadSlots), downloads: newRing(Readback, downloadSlots)}
	d.Main, d.Async, d.Transfer = &d.queues[mainQueue], &d.queues[asyncQueue], &d.queues[transferQueue]
	if err := d.init(); err != nil {
		d.destroy()
		return nil, fmt.Errorf("%s: %w", a.Name, err)
	}
	return d, nil
}

// NeedRayQuery returns an [ErrUnsupported] unless the adapter has ray queries.
func (a *Adapter) NeedRayQuery() error {
	if a.RayQuery() {
		return nil
	}
	return a.unsupported(slices.Concat(a.Lacks, a.LacksForRayQuery))
}

func (a *Adapter) unsupported(lacks []string) error {
	return fmt.Errorf("%s %w: it lacks %s", a.Name, ErrUnsupported, strings.Join(lacks, ", "))
}

func (a *Adapter) deviceInfo() *vk.DeviceCreateInfo {
	var extensions []string
	if a.RayQuery() {
		extensions = append(extensions, rayQueryExtensions...)
	}
	if a.portability { // must be enabled wherever it is offered
		extensions = append(extensions, vk.KHRPortabilitySubsetExtensionName)
	}
	if a.statistics {
		extensions = append(extensions, vk.KHRPipelineExecutablePropertiesExtensionName)
	}
	if a.narrows {
		extensions = append(extensions, vk.EXTSubgroupSizeControlExtensionName)
	}
	features := newFeatures(extensions)
	features.statistics.PipelineExecutableInfo, features.subgroups.SubgroupSizeControl = vk.True, vk.True
	for _, feature := range append(features.required(), features.forRayQuery()...) { // the latter count only if chained
		*feature.on = vk.True
	}
	queues := queueInfos(a.queues)
	return vk.DeviceCreateInfo{
		PNext:                   unsafe.Pointer(features.core),
		QueueCreateInfoCount:    uint32(len(queues)),
		PQueueCreateInfos:       &queues[0],
		EnabledExtensionCount:   uint32(len(extensions)),
		PpEnabledExtensionNames: vk.CStrings(extensions),
	}.Ptr()
}

// queueInfos asks each family once for all its slots, which are in order.
func queueInfos(slots [queueCount]queueSlot) (infos []vk.DeviceQueueCreateInfo) {
	priorities := slices.Repeat([]float32{0.5}, queueCount)
	for i, slot := range slots {
		if i == 0 || slot.family != slots[i-1].family {
			infos = append(infos, *vk.DeviceQueueCreateInfo{QueueFamilyIndex: slot.family, PQueuePriorities: &priorities[0]}.Ptr())
		}
		infos[len(infos)-1].QueueCount = slot.index + 1
	}
	return infos
}

func (d *Device) init() (err error) {
	in := d.adapter.instance
	if d.api, err = in.loader.DeviceCommands(in.handle, d.handle); err != nil {
		return err
	}
	for role := range d.queues {
		if err := d.queues[role].init(d, role); err != nil {
			return err
		}
	}
	d.openCache(in.options.CacheFolder)
	if d.adapter.RayQuery() {
		d.tlasLayout, err = d.newTLASLayout()
	}
	return err
}

// Adapter returns the adapter that the device runs on.
func (d *Device) Adapter() *Adapter { return d.adapter }

// Close waits for submitted work and destroys the device, whose resources must be closed first.
// A device that stays busy past [Options.Timeout] cannot be destroyed safely, and stays open.
func (d *Device) Close() error {
	d.compilations.abandoned.Wait()
	d.mu.Lock()
	closed := d.closed
	d.mu.Unlock()
	if closed {
		return nil
	}
	idle, err := d.drain()
	if !idle { // a wait itself may have run out of memory
		if idle, _ = d.drain(); !idle {
			return err
		}
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	// The work is done, but Mesa's submission thread may still hold the semaphores that it waited for.
	err = cmp.Or(err, d.api.DeviceWaitIdle(d.handle).Err("vkDeviceWaitIdle"))
	d.destroy()
	return err
}

// drain waits for every queue. A wait that reports a lost device vouches for its own work alone.
func (d *Device) drain() (idle bool, err error) {
	timeout := d.adapter.instance.options.Timeout
	if d.overdue.Load() {
		timeout = min(timeout, lastChance)
	}
	for i := range d.queues {
		if failure := d.queues[i].Last().wait(context.Background(), timeout); errors.Is(failure, vk.ErrorDeviceLost) {
			err = failure
		} else if failure != nil {
			return false, failure
		}
	}
	return true, err
}

// destroy takes the device to be idle.
func (d *Device) destroy() {
	for _, r := range d.retired {
		r.free()
	}
	d.uploads.destroy()
	d.downloads.destroy()
	for i := range d.queues {
		d.queues[i].destroy()
	}
	if d.cache.handle != 0 {
		d.api.DestroyPipelineCache(d.handle, d.cache.handle, nil)
	}
	if d.tlasLayout != 0 {
		d.api.DestroyDescriptorSetLayout(d.handle, d.tlasLayout, nil)
	}
	d.api.DestroyDevice(d.handle, nil)
	d.retired, d.closed = nil, true
	d.adapter.instance.devices.Add(-1)
}
