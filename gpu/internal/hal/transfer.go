package hal

import (
	"cmp"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// TransferEncoder records copies and fills.
type TransferEncoder struct{ c *Commands }

// Copy copies src to the start of dst, which it must not overlap.
func (e TransferEncoder) Copy(dst, src Span) {
	if err := cmp.Or(src.holds(0), dst.holds(src.Size)); err != nil {
		e.c.refuse("copy: %w", err)
	} else if src.Size > 0 {
		e.copyRegions(dst.Buffer, src.Buffer, []vk.BufferCopy{{SrcOffset: src.Offset, DstOffset: dst.Offset, Size: src.Size}})
	}
}

func (e TransferEncoder) copyRegions(dst, src *Buffer, regions []vk.BufferCopy) {
	if dst.handle == 0 || src.handle == 0 {
		e.c.refuse("copy: a buffer was closed")
		return
	}
	e.c.api.CmdCopyBuffer(e.c.handle, src.handle, dst.handle, uint32(len(regions)), &regions[0])
}

// Fill repeats word over dst, whose offset and size are multiples of four.
func (e TransferEncoder) Fill(dst Span, word uint32) {
	switch err := dst.holds(0); {
	case err != nil:
		e.c.refuse("fill: %w", err)
	case dst.Offset%4 != 0 || dst.Size%4 != 0:
		e.c.refuse("fill: %d bytes at %d are not whole words", dst.Size, dst.Offset)
	case dst.Size > 0:
		e.c.api.CmdFillBuffer(e.c.handle, dst.Buffer.handle, dst.Offset, dst.Size, word)
	}
}
