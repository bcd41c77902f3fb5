package gpu

import (
	"context"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

const (
	// stagingSize bounds the host-visible memory through which a transfer passes.
	stagingSize = 32 << 20
	// bufferAlignment suits every type of the kernel, and lets a vec4 load in one piece.
	bufferAlignment = 16
)

// upload copies every buffer of a pool to device-local memory, with device addresses in place of
// host pointers. The table of vectors is one of those buffers.
func upload(ctx context.Context, device *hal.Device, memory *hal.Arena, pool *res.Pool) (*res.Linker, error) {
	sizes := pool.Sizes()
	spans, addresses := make([]hal.Span, len(sizes)), make([]uint64, len(sizes))
	for i, size := range sizes {
		span, err := memory.Alloc(size, bufferAlignment)
		if err != nil {
			return nil, err
		}
		spans[i], addresses[i] = span, span.Address()
	}
	linker := pool.Link(addresses)
	return linker, send(ctx, device, spans, linker.Bytes)
}

// send fills each span with its contents, through a staging buffer.
func send(ctx context.Context, device *hal.Device, spans []hal.Span, contents func(i int) ([]byte, error)) error {
	uploader, err := device.NewUploader(stagingSize)
	if err != nil {
		return err
	}
	defer uploader.Close()
	for i, span := range spans {
		data, err := contents(i)
		if err == nil {
			err = uploader.Write(ctx, span, data)
		}
		if err != nil {
			return err
		}
	}
	return uploader.Flush(ctx)
}

// receive reads the start of a span back into items.
func receive[T any](ctx context.Context, device *hal.Device, items []T, span hal.Span) error {
	downloader, err := device.NewDownloader(min(span.Size, stagingSize))
	if err != nil {
		return err
	}
	defer downloader.Close()
	return downloader.Read(ctx, res.Bytes(items), span)
}
