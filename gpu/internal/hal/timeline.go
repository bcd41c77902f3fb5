package hal

import (
	"context"
	"fmt"
	"time"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// waitSlice is the longest that a wait stays in the driver, where it cannot see its context.
const waitSlice = 20 * time.Millisecond

// Submit has record fill a command buffer, and queues it. It returns the value that the timeline
// reaches when this and all earlier work is done. If a command is refused, nothing is queued.
//
// Submissions start in order but may overlap. A barrier orders all that was submitted before it.
func (d *Device) Submit(record func(*Commands)) (uint64, error) {
	buffer, err := d.acquireCommandBuffer()
	if err != nil {
		return 0, err
	}
	err = d.record(buffer, record)

	d.mu.Lock()
	defer d.mu.Unlock()
	value := d.submitted + 1
	if err == nil {
		err = d.api.QueueSubmit(d.queue, 1, vk.SubmitInfo{
			PNext:                unsafe.Pointer(vk.TimelineSemaphoreSubmitInfo{SignalSemaphoreValueCount: 1, PSignalSemaphoreValues: &value}.Ptr()),
			CommandBufferCount:   1,
			PCommandBuffers:      &buffer.handle,
			SignalSemaphoreCount: 1,
			PSignalSemaphores:    &d.timeline,
		}.Ptr(), 0).Err("vkQueueSubmit")
	}
	recycle := func() { d.spare = append(d.spare, buffer) }
	if err != nil {
		recycle()
		return 0, err
	}
	d.submitted = value
	d.retired = append(d.retired, retiree{value, recycle})
	return value, nil
}

// Wait returns when the timeline has reached value, with the context's error when that ends first,
// or with an [ErrTimeout]. The work itself cannot be cancelled and goes on.
func (d *Device) Wait(ctx context.Context, value uint64, timeout time.Duration) error {
	info := vk.SemaphoreWaitInfo{SemaphoreCount: 1, PSemaphores: &d.timeline, PValues: &value}.Ptr()
	for start := time.Now(); ; {
		if err := ctx.Err(); err != nil {
			return err
		}
		left := max(0, timeout-time.Since(start))
		switch result := d.api.WaitSemaphores(d.handle, info, uint64(min(left, waitSlice))); {
		case result == vk.Success:
			d.mu.Lock()
			defer d.mu.Unlock()
			d.release(value)
			return nil
		case result != vk.Timeout:
			return result.Err("vkWaitSemaphores")
		case left == 0:
			return fmt.Errorf("%s: %w within %v", d.adapter.Name, ErrTimeout, timeout)
		}
	}
}

// wait is Wait with the timeout of the instance's options.
func (d *Device) wait(ctx context.Context, value uint64) error {
	return d.Wait(ctx, value, d.adapter.instance.options.Timeout)
}

// Run submits work and waits for it, for at most [Options.Timeout].
func (d *Device) Run(ctx context.Context, record func(*Commands)) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	value, err := d.Submit(record)
	if err != nil {
		return err
	}
	return d.wait(ctx, value)
}

// retiree is something to free when the timeline reaches value. free runs with the device locked.
type retiree struct {
	value uint64
	free  func()
}

// retire calls free as soon as all the work submitted so far is done.
func (d *Device) retire(free func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if !d.closed {
		d.retired = append(d.retired, retiree{d.submitted, free})
		d.collect()
	}
}

// collect frees what the device has finished with. The caller holds the lock.
func (d *Device) collect() {
	var reached uint64
	// A failure is left for the next wait to report.
	if d.api.GetSemaphoreCounterValue(d.handle, d.timeline, &reached) == vk.Success {
		d.release(reached)
	}
}

// release frees what was retired up to a value that the timeline has reached. The caller holds the lock.
func (d *Device) release(reached uint64) {
	for len(d.retired) > 0 && d.retired[0].value <= reached {
		d.retired[0].free()
		d.retired[0] = retiree{}
		d.retired = d.retired[1:]
	}
}
