package hal

import (
	"time"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/vk"
	"github.com/metatron-render/metatron/internal/base/profile"
)

// clock puts a queue's timestamps on the host's clock. Vulkan promises nothing across queues, so each has its own.
//
// A pass cannot start before it is sent, nor end after it is seen to be done. Each pass that seems to
// corrects the offset between the clocks, which thus needs no extension and follows their drift.
type clock struct {
	bits    uint32  // that are valid in a timestamp; 0 if the queue has none
	period  float64 // nanoseconds a tick
	started bool

	tick uint64    // a timestamp,
	time time.Time // and when it was taken
}

// place returns when a pass with the given timestamps started and ended.
func (c *clock) place(first, last uint64, sent, seen time.Time) (start, end time.Time) {
	unused := 64 - c.bits
	length := time.Duration(float64((last-first)<<unused>>unused) * c.period)
	start = sent
	if !c.time.IsZero() {
		// The counter may have wrapped any number of times: the host's clock tells how many.
		expected := int64(float64(sent.Sub(c.time)) / c.period)
		late := int64((first-c.tick-uint64(expected))<<unused) >> unused
		delay := time.Duration(float64(late) * c.period)
		start = sent.Add(max(min(delay, seen.Sub(sent)-length), 0))
	}
	c.tick, c.time = first, start
	return start, start.Add(length)
}

// startClock sends an empty pass ahead of the first that is timed, which might wait long for another queue.
func (q *Queue) startClock(recorder *profile.Recorder) error {
	q.device.mu.Lock()
	started := q.clock.started
	q.clock.started = true
	q.device.mu.Unlock()
	if started {
		return nil
	}
	_, err := q.submit(submission{recorder: recorder}, func(*Commands) {}, nil)
	return err
}

// report records the span of a finished pass, unless the device withholds it. The caller holds the lock.
func (q *Queue) report(s submission) {
	d, ticks := q.device, new([2]uint64)
	if d.api.GetQueryPoolResults(d.handle, s.commands.timestamps, 0, 2, unsafe.Sizeof(*ticks), unsafe.Pointer(ticks), 8, vk.QueryResult64Bit) != vk.Success {
		return
	}
	if start, end := q.clock.place(ticks[0], ticks[1], s.sent, time.Now()); s.pass != "" {
		s.recorder.Add(profile.Span{Track: q.name, Name: s.pass, Start: start, End: end})
	}
}
