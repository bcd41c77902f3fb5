package hal

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// Device is an open adapter, with one queue whose submissions count up one timeline semaphore.
type Device struct {
	adapter     *Adapter
	api         *vk.DeviceCommands
	handle      vk.Device
	queue       vk.Queue
	timeline    vk.Semaphore
	tlasLayout  vk.DescriptorSetLayout
	allocations atomic.Int64

	mu        sync.Mutex // guards the queue and what follows
	submitted uint64     // the value that the latest submission signals
	retired   []retiree  // by value
	spare     []commandBuffer
	closed    bool
}

// Open returns a device. If the adapter is not usable, the error is an [ErrUnsupported].
func (a *Adapter) Open() (*Device, error) {
	if !a.Usable() {
		return nil, fmt.Errorf("%s %w: it lacks %s", a.Name, ErrUnsupported, strings.Join(a.Lacks, ", "))
	}
	handle, err := create("vkCreateDevice", a.instance.api.CreateDevice, a.handle, a.deviceInfo())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", a.Name, err)
	}
	a.instance.devices.Add(1)
	d := &Device{adapter: a, handle: handle}
	if err := d.init(); err != nil {
		d.destroy()
		return nil, fmt.Errorf("%s: %w", a.Name, err)
	}
	return d, nil
}

func (a *Adapter) deviceInfo() *vk.DeviceCreateInfo {
	var extensions []string
	if a.RayQuery() {
		extensions = append(extensions, rayQueryExtensions...)
	}
	if a.portability { // must be enabled wherever it is offered
		extensions = append(extensions, vk.KHRPortabilitySubsetExtensionName)
	}
	features := newFeatures(extensions)
	for _, feature := range append(features.required(), features.forRayQuery()...) { // the latter count only if chained
		*feature.on = vk.True
	}
	return vk.DeviceCreateInfo{
		PNext:                   unsafe.Pointer(features.core),
		QueueCreateInfoCount:    1,
		PQueueCreateInfos:       vk.DeviceQueueCreateInfo{QueueFamilyIndex: a.queueFamily, QueueCount: 1, PQueuePriorities: new(float32(1))}.Ptr(),
		EnabledExtensionCount:   uint32(len(extensions)),
		PpEnabledExtensionNames: vk.CStrings(extensions),
	}.Ptr()
}

func (d *Device) init() (err error) {
	in := d.adapter.instance
	if d.api, err = in.loader.DeviceCommands(in.handle, d.handle); err != nil {
		return err
	}
	d.api.GetDeviceQueue(d.handle, d.adapter.queueFamily, 0, &d.queue)
	d.timeline, err = create("vkCreateSemaphore", d.api.CreateSemaphore, d.handle, vk.SemaphoreCreateInfo{
		PNext: unsafe.Pointer(vk.SemaphoreTypeCreateInfo{SemaphoreType: vk.SemaphoreTypeTimeline}.Ptr()),
	}.Ptr())
	if err == nil && d.adapter.RayQuery() {
		d.tlasLayout, err = d.newTLASLayout()
	}
	return err
}

// NeedRayQuery returns an [ErrUnsupported] unless the adapter has ray queries.
func (a *Adapter) NeedRayQuery() error {
	if a.RayQuery() {
		return nil
	}
	return fmt.Errorf("%s %w: it lacks %s", a.Name, ErrUnsupported, strings.Join(slices.Concat(a.Lacks, a.LacksForRayQuery), ", "))
}

// Adapter returns the adapter that the device runs on.
func (d *Device) Adapter() *Adapter { return d.adapter }

// Allocations returns how many blocks of memory the device holds for its buffers.
func (d *Device) Allocations() int { return int(d.allocations.Load()) }

// Close waits for submitted work and destroys the device, whose resources must be closed first.
// A device that is still busy after [Options.Timeout] cannot be destroyed safely, and stays open.
func (d *Device) Close() error {
	d.mu.Lock()
	last, closed := d.submitted, d.closed
	d.mu.Unlock()
	if closed {
		return nil
	}
	err := d.wait(context.Background(), last)
	if err != nil && !errors.Is(err, vk.ErrorDeviceLost) { // a lost device runs nothing any more
		return err
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.release(last)
	d.destroy()
	return err
}

func (d *Device) destroy() {
	for _, c := range d.spare {
		d.api.DestroyCommandPool(d.handle, c.pool, nil)
	}
	if d.timeline != 0 {
		d.api.DestroyDescriptorSetLayout(d.handle, d.tlasLayout, nil)
		d.api.DestroySemaphore(d.handle, d.timeline, nil)
	}
	d.api.DestroyDevice(d.handle, nil)
	d.spare, d.closed = nil, true
	d.adapter.instance.devices.Add(-1)
}
