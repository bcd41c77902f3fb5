package hal

import (
	"context"
	"fmt"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// Uploader fills buffers of any size through a staging buffer of fixed size. The host gathers writes
// in one half of it while the device copies from the other.
type Uploader struct {
	device  *Device
	staging *Buffer
	half    uint64    // the size of a half
	current uint64    // which half is being filled
	used    uint64    // bytes of that half
	busy    [2]uint64 // the timeline value until which the device reads each half

	runs []copyRun
	ends map[*Buffer]uint64 // how far each buffer has been written since the last barrier
}

// copyRun is one copy command: regions at rising offsets of one buffer.
type copyRun struct {
	dst     *Buffer
	regions []vk.BufferCopy
	barrier bool // it may overlap an earlier run, and must then win
}

// NewUploader returns an uploader with stagingSize bytes of [Upload] memory.
func (d *Device) NewUploader(stagingSize uint64) (*Uploader, error) {
	staging, err := d.NewBuffer(alignUp(stagingSize, 2), Upload)
	if err != nil {
		return nil, err
	}
	return &Uploader{device: d, staging: staging, half: staging.size / 2, ends: map[*Buffer]uint64{}}, nil
}

// Write sends data to the start of dst, and does not keep it. It arrives by the next [Uploader.Flush],
// after any work submitted so far. Where writes overlap, the later one wins.
func (u *Uploader) Write(ctx context.Context, dst Span, data []byte) error {
	if len(data) == 0 {
		return nil
	}
	if err := dst.holds(uint64(len(data))); err != nil {
		return fmt.Errorf("upload: %w", err)
	}
	if err := u.staging.All().holds(0); err != nil {
		return fmt.Errorf("upload: staging: %w", err)
	}
	for offset := dst.Offset; len(data) > 0; {
		if u.used == u.half {
			if err := u.submit(); err != nil {
				return err
			}
		}
		if u.used == 0 {
			if err := u.device.wait(ctx, u.busy[u.current]); err != nil {
				return err
			}
		}
		start := u.current*u.half + u.used
		n := uint64(copy(u.staging.mapped[start:start+u.half-u.used], data))
		u.gather(dst.Buffer, vk.BufferCopy{SrcOffset: start, DstOffset: offset, Size: n})
		u.used, offset, data = u.used+n, offset+n, data[n:]
	}
	return nil
}

func (u *Uploader) gather(dst *Buffer, region vk.BufferCopy) {
	backwards := region.DstOffset < u.ends[dst]
	if backwards {
		clear(u.ends)
	}
	u.ends[dst] = region.DstOffset + region.Size
	if backwards || len(u.runs) == 0 || u.runs[len(u.runs)-1].dst != dst {
		u.runs = append(u.runs, copyRun{dst: dst, barrier: backwards})
	}
	run := &u.runs[len(u.runs)-1]
	run.regions = append(run.regions, region)
}

// submit queues the copies out of the current half and turns to the other.
func (u *Uploader) submit() error {
	value, err := u.device.Submit(func(c *Commands) {
		c.Barrier(StageDevice, StageTransfer)
		for _, run := range u.runs {
			if run.barrier {
				c.Barrier(StageTransfer, StageTransfer)
			}
			c.Transfer().copyRegions(run.dst, u.staging, run.regions)
		}
		c.Barrier(StageTransfer, StageDevice|StageHost)
	})
	if err != nil {
		return fmt.Errorf("upload: %w", err)
	}
	u.busy[u.current] = value
	u.current, u.used, u.runs = 1-u.current, 0, nil
	clear(u.ends)
	return nil
}

// Flush waits until every write has arrived. Later work sees them without a further barrier.
func (u *Uploader) Flush(ctx context.Context) error {
	if u.used > 0 {
		if err := u.submit(); err != nil {
			return err
		}
	}
	return u.device.wait(ctx, max(u.busy[0], u.busy[1]))
}

// Close frees the staging buffer. Writes that were not flushed may be lost.
func (u *Uploader) Close() { u.staging.Close() }
