package hal

import (
	"context"
	"time"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/vk"
	"github.com/metatron-render/metatron/internal/base/profile"
)

// The roles of a device's queues.
const (
	mainQueue = iota
	asyncQueue
	transferQueue
	queueCount
)

// Queue is a stream of submissions that count up a timeline semaphore of its own. On an adapter with few
// queues, several of these feed the same one.
type Queue struct {
	device   *Device
	name     string
	family   uint32
	stages   Stage // that the family and the device have
	handle   vk.Queue
	timeline vk.Semaphore

	// The device's lock guards the rest.
	submitted, reached uint64
	pending            []submission // with the values after reached
	spare              []commandBuffer
	clock              clock
}

// submission is work that the device may not have finished.
type submission struct {
	commands commandBuffer
	pass     string
	recorder *profile.Recorder // nil unless the pass is timed
	sent     time.Time
}

func (q *Queue) init(d *Device, role int) (err error) {
	slot := d.adapter.queues[role]
	family := d.adapter.families[slot.family]
	*q = Queue{
		device: d, name: [...]string{"GPU", "GPU async", "GPU transfer"}[role], family: slot.family, stages: StageTransfer | StageHost,
		clock: clock{bits: family.TimestampValidBits, period: d.adapter.Limits.TimestampPeriod},
	}
	if family.QueueFlags&vk.QueueComputeBit != 0 {
		if q.stages |= StageCompute; d.adapter.RayQuery() {
			q.stages |= StageBuild
		}
	}
	d.api.GetDeviceQueue(d.handle, slot.family, slot.index, &q.handle)
	q.timeline, err = create("vkCreateSemaphore", d.api.CreateSemaphore, d.handle, vk.SemaphoreCreateInfo{
		PNext: unsafe.Pointer(vk.SemaphoreTypeCreateInfo{SemaphoreType: vk.SemaphoreTypeTimeline}.Ptr()),
	}.Ptr())
	return err
}

// Submit has record fill a command buffer, and queues it to start after the given points. It returns the
// point at which this and the queue's earlier work is done. If a command is refused, nothing is queued.
//
// Submissions start in order but may overlap. A barrier orders all that the queue was given before it.
// If the context has a [profile.Recorder], a pass with a name becomes a span in it once it is done.
func (q *Queue) Submit(ctx context.Context, pass string, record func(*Commands), after ...Point) (Point, error) {
	if err := ctx.Err(); err != nil {
		return Point{}, err
	}
	s := submission{pass: pass}
	if pass != "" && q.clock.bits > 0 {
		s.recorder = profile.From(ctx)
	}
	if s.recorder != nil {
		if err := q.startClock(s.recorder); err != nil {
			return Point{}, err
		}
	}
	return q.submit(s, record, after)
}

// Run submits work and waits for it.
func (q *Queue) Run(ctx context.Context, pass string, record func(*Commands), after ...Point) error {
	done, err := q.Submit(ctx, pass, record, after...)
	if err != nil {
		return err
	}
	return done.Wait(ctx)
}

// Last returns the point at which all that was submitted so far is done.
func (q *Queue) Last() Point {
	q.device.mu.Lock()
	defer q.device.mu.Unlock()
	return Point{q, q.submitted}
}

func (q *Queue) submit(s submission, record func(*Commands), after []Point) (_ Point, err error) {
	if s.commands, err = q.acquireCommandBuffer(); err != nil {
		return Point{}, err
	}
	err = q.record(s.commands, s.recorder != nil, record)

	q.device.mu.Lock()
	defer q.device.mu.Unlock()
	if s.sent = time.Now(); err == nil {
		err = q.device.api.QueueSubmit(q.handle, 1, q.submitInfo(s.commands.handle, after), 0).Err("vkQueueSubmit")
	}
	if err != nil {
		q.spare = append(q.spare, s.commands)
		return Point{}, err
	}
	q.submitted, q.pending = q.submitted+1, append(q.pending, s)
	return Point{q, q.submitted}, nil
}

// submitInfo can only wait for what was submitted before, so queues that feed the same one cannot deadlock.
func (q *Queue) submitInfo(commands vk.CommandBuffer, after []Point) *vk.SubmitInfo {
	var semaphores []vk.Semaphore
	var values []uint64
	var stages []vk.PipelineStageFlags
	for _, p := range after {
		if p.value > 0 {
			semaphores, values, stages = append(semaphores, p.queue.timeline), append(values, p.value), append(stages, vk.PipelineStageAllCommandsBit)
		}
	}
	return vk.SubmitInfo{
		PNext: unsafe.Pointer(vk.TimelineSemaphoreSubmitInfo{
			WaitSemaphoreValueCount: uint32(len(values)), PWaitSemaphoreValues: unsafe.SliceData(values),
			SignalSemaphoreValueCount: 1, PSignalSemaphoreValues: new(q.submitted + 1),
		}.Ptr()),
		WaitSemaphoreCount: uint32(len(semaphores)), PWaitSemaphores: unsafe.SliceData(semaphores), PWaitDstStageMask: unsafe.SliceData(stages),
		CommandBufferCount: 1, PCommandBuffers: &commands,
		SignalSemaphoreCount: 1, PSignalSemaphores: &q.timeline,
	}.Ptr()
}

func (q *Queue) destroy() {
	for _, s := range q.pending {
		s.commands.destroy(q.device)
	}
	for _, c := range q.spare {
		c.destroy(q.device)
	}
	if q.timeline != 0 {
		q.device.api.DestroySemaphore(q.device.handle, q.timeline, nil)
	}
	q.pending, q.spare, q.reached = nil, nil, q.submitted
}
