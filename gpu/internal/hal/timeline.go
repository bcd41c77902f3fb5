package hal

import (
	"context"
	"fmt"
	"time"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// waitSlice is the longest that a wait stays in the driver, where it cannot see its context.
const waitSlice = 20 * time.Millisecond

// Point is a place on a queue's timeline. The zero Point has always been reached.
type Point struct {
	queue *Queue
	value uint64
}

// Wait returns when the point is reached, with the context's error when that ends first, or with an
// [ErrTimeout] after [Options.Timeout]. The work itself cannot be cancelled and goes on.
func (p Point) Wait(ctx context.Context) error {
	if p.queue == nil {
		return nil
	}
	return p.wait(ctx, p.queue.device.adapter.instance.options.Timeout)
}

func (p Point) wait(ctx context.Context, timeout time.Duration) error {
	d := p.queue.device
	info := vk.SemaphoreWaitInfo{SemaphoreCount: 1, PSemaphores: &p.queue.timeline, PValues: &p.value}.Ptr()
	patient := compilePatience * timeout
	for start := time.Now(); ; {
		if err := ctx.Err(); err != nil {
			return err
		}
		if d.compilations.warming.Load() > 0 { // other queues may feed the one that is compiling
			timeout = patient
		}
		left := max(0, timeout-time.Since(start))
		switch result := d.api.WaitSemaphores(d.handle, info, uint64(min(left, waitSlice))); {
		case result == vk.Success:
			d.mu.Lock()
			defer d.mu.Unlock()
			p.queue.reach(p.value)
			d.poll()
			return nil
		case result != vk.Timeout:
			return result.Err("vkWaitSemaphores")
		case left == 0:
			d.overdue.Store(true)
			return fmt.Errorf("%s: %w within %v", d.adapter.Name, ErrTimeout, timeout)
		}
	}
}

// reach takes back the submissions up to a value that the timeline has reached. The caller holds the lock.
func (q *Queue) reach(value uint64) {
	// The counter of a lost device may read as anything.
	for ; q.reached < min(value, q.submitted); q.reached++ {
		s := q.pending[0]
		q.pending, q.spare = q.pending[1:], append(q.spare, s.commands)
		if s.recorder != nil {
			q.report(s)
		}
	}
}

// retiree is something to free when every timeline has reached its value. free runs with the device locked.
type retiree struct {
	values [queueCount]uint64
	free   func()
}

// retire calls free as soon as all the work submitted so far is done.
func (d *Device) retire(free func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		return
	}
	r := retiree{free: free}
	for i := range d.queues {
		r.values[i] = d.queues[i].submitted
	}
	d.retired = append(d.retired, r)
	d.poll()
}

// collect frees what the device has finished with.
func (d *Device) collect() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.poll()
}

// poll is collect for a caller that holds the lock.
func (d *Device) poll() {
	for i := range d.queues {
		q, value := &d.queues[i], uint64(0)
		// A failure is left for the next wait to report.
		if q.reached < q.submitted && d.api.GetSemaphoreCounterValue(d.handle, q.timeline, &value) == vk.Success {
			q.reach(value)
		}
	}
	for len(d.retired) > 0 && d.hasPassed(d.retired[0].values) {
		d.retired[0].free()
		d.retired[0] = retiree{}
		d.retired = d.retired[1:]
	}
}

func (d *Device) hasPassed(values [queueCount]uint64) bool {
	for i, value := range values {
		if d.queues[i].reached < value {
			return false
		}
	}
	return true
}
