package hal

import (
	"context"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// handOver lets the later work of another queue see what q's work so far leaves in some spans. Between
// families that takes a transfer of ownership: one barrier that releases, and the same again to acquire.
func (q *Queue) handOver(ctx context.Context, to *Queue, spans []Span) error {
	if q.family == to.family {
		_, err := to.Submit(ctx, "", func(c *Commands) { c.Barrier(StageDevice, StageDevice) }, q.Last())
		return err
	}
	transfer := func(written, used vk.AccessFlags) func(*Commands) {
		return func(c *Commands) {
			var barriers []vk.BufferMemoryBarrier
			for _, s := range joined(spans) {
				barriers = append(barriers, *vk.BufferMemoryBarrier{
					SrcAccessMask: written, DstAccessMask: used, SrcQueueFamilyIndex: q.family, DstQueueFamilyIndex: to.family,
					Buffer: s.Buffer.handle, Offset: s.Offset, Size: s.Size,
				}.Ptr())
			}
			const all = vk.PipelineStageAllCommandsBit
			c.api.CmdPipelineBarrier(c.handle, all, all, 0, 0, nil, uint32(len(barriers)), &barriers[0], 0, nil)
		}
	}
	released, err := q.Submit(ctx, "", transfer(vk.AccessMemoryWriteBit, 0))
	if err == nil {
		_, err = to.Submit(ctx, "", transfer(0, vk.AccessMemoryReadBit|vk.AccessMemoryWriteBit), released)
	}
	return err
}

// joined merges the spans that follow each other but for padding, as a scene's thousands mostly do.
func joined(spans []Span) (runs []Span) {
	for _, s := range spans {
		if n := len(runs) - 1; n >= 0 && runs[n].Buffer == s.Buffer && alignUp(runs[n].Offset+runs[n].Size, Granule) == s.Offset {
			runs[n].Size = s.Offset + s.Size - runs[n].Offset
		} else {
			runs = append(runs, s)
		}
	}
	return runs
}
