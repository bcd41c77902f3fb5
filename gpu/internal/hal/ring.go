package hal

import "context"

// All transfers of a device pass through 48 MiB of staging memory.
const (
	slotSize      = 8 << 20
	uploadSlots   = 4
	downloadSlots = 2
)

// ring is staging memory in slots that are used in turn, so that the host fills one while the device
// empties the others. Whoever holds a slot must not wait for another.
type ring struct {
	use   Memory
	slots chan *slot
}

type slot struct {
	buffer *Buffer // nil until it is first needed
	busy   Point   // until which the device uses it
}

func newRing(use Memory, slots int) ring {
	r := ring{use, make(chan *slot, slots)}
	for range slots {
		r.slots <- &slot{}
	}
	return r
}

// with lends the next slot to use, once the device has finished with it.
func (r ring) with(ctx context.Context, d *Device, use func(*slot) error) (err error) {
	var s *slot
	select {
	case s = <-r.slots:
	case <-ctx.Done():
		return ctx.Err()
	}
	defer func() { r.slots <- s }()
	if s.buffer == nil {
		s.buffer, err = d.NewBuffer(slotSize, r.use)
	} else {
		err = s.busy.Wait(ctx)
	}
	if err != nil {
		return err
	}
	return use(s)
}

func (r ring) destroy() {
	for range len(r.slots) {
		if s := <-r.slots; s.buffer != nil {
			s.buffer.destroy()
		}
		r.slots <- &slot{}
	}
}
