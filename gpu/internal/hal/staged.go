package hal

import (
	"context"
	"fmt"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// Upload fills spans of any size through the transfer queue. They must not overlap, nor be in use.
// contents returns the bytes of span i, and is called once for each that is not empty, in order.
//
// It does not wait for the last copies: q's later work does, and needs no barrier.
func (q *Queue) Upload(ctx context.Context, spans []Span, contents func(i int) ([]byte, error)) error {
	d := q.device
	loads, used, err := pack(spans, slotSize)
	if err != nil || len(loads) == 0 {
		return err
	}
	var data []byte // of the current span
	for _, load := range loads {
		err := d.uploads.with(ctx, d, func(s *slot) (err error) {
			for _, p := range load {
				if p.within == 0 {
					if data, err = contents(p.index); err != nil {
						return err
					} else if size := spans[p.index].Size; uint64(len(data)) != size {
						return fmt.Errorf("%d bytes for a span of %d", len(data), size)
					}
				}
				copy(s.buffer.mapped[p.staged:][:p.Size], data[p.within:])
			}
			s.busy, err = d.Transfer.Submit(ctx, "upload", func(c *Commands) {
				c.Barrier(StageTransfer, StageTransfer) // the memory may have held something else
				load.record(c, s.buffer, true)
			})
			return err
		})
		if err != nil {
			return err
		}
	}
	return d.Transfer.handOver(ctx, q, used)
}

// Download fills each of dst with the span of the same size, as q's work so far leaves it. Later work
// of q does not wait for it. The spans are not handed back, so their contents are then undefined.
func (q *Queue) Download(ctx context.Context, dst [][]byte, spans []Span) error {
	d := q.device
	for i, s := range spans {
		if uint64(len(dst[i])) != s.Size {
			return fmt.Errorf("%d bytes for a span of %d", len(dst[i]), s.Size)
		}
	}
	loads, used, err := pack(spans, slotSize)
	if err != nil || len(loads) == 0 {
		return err
	}
	if err := q.handOver(ctx, d.Transfer, used); err != nil {
		return err
	}
	for _, load := range loads {
		err := d.downloads.with(ctx, d, func(s *slot) (err error) {
			s.busy, err = d.Transfer.Submit(ctx, "read-back", func(c *Commands) {
				c.Barrier(StageTransfer, StageTransfer)
				load.record(c, s.buffer, false)
				c.Barrier(StageTransfer, StageHost)
			})
			if err != nil {
				return err
			}
			if err := s.busy.Wait(ctx); err != nil {
				return err
			}
			for _, p := range load {
				copy(dst[p.index][p.within:], s.buffer.mapped[p.staged:][:p.Size])
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// piece is the part of a span that one slot of staging memory carries.
type piece struct {
	Span
	index          int    // of the whole span
	within, staged uint64 // its offsets in that, and in the slot
}

// load is what one slot carries.
type load []piece

// pack cuts spans into loads of a given size. It also returns the spans that are not empty.
func pack(spans []Span, capacity uint64) (loads []load, used []Span, err error) {
	filled := capacity
	for i, s := range spans {
		if s.Size == 0 {
			continue
		} else if err := s.holds(0); err != nil {
			return nil, nil, err
		}
		used = append(used, s)
		for within := uint64(0); within < s.Size; {
			if filled >= capacity {
				loads, filled = append(loads, nil), 0
			}
			size, last := min(s.Size-within, capacity-filled), &loads[len(loads)-1]
			*last = append(*last, piece{s.Slice(within, size), i, within, filled})
			within, filled = within+size, alignUp(filled+size, Granule) // copy engines are slow on odd bytes
		}
	}
	return loads, used, nil
}

// record copies the pieces, with one command for each run that is in the same buffer.
func (l load) record(c *Commands, staging *Buffer, toDevice bool) {
	var regions []vk.BufferCopy
	for i, p := range l {
		dst, src, region := staging, p.Buffer, vk.BufferCopy{SrcOffset: p.Offset, DstOffset: p.staged, Size: p.Size}
		if toDevice {
			dst, src, region.SrcOffset, region.DstOffset = src, dst, region.DstOffset, region.SrcOffset
		}
		if regions = append(regions, region); i+1 == len(l) || l[i+1].Buffer != p.Buffer {
			c.Transfer().copyRegions(dst, src, regions)
			regions = nil
		}
	}
}
