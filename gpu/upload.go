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

// residence is where each buffer of the current pool is on the device.
type residence map[res.Region]resident

type resident struct {
	span  hal.Span
	owner *shared
}

// update copies the buffers of a pool to device-local memory, with device addresses in place of host
// pointers, unless they are there already. The table of vectors is one of those buffers.
func (r *residence) update(ctx context.Context, device *hal.Device, pool *res.Pool) (*res.Linker, error) {
	regions, kept := pool.Regions(), residence{}
	for _, region := range regions {
		if old, ok := (*r)[region]; ok && !region.Linked() {
			kept[region] = old
		}
	}
	r.release(kept)
	*r = kept

	arena := device.NewArena()
	owner := &shared{users: 1, close: arena.Close}
	defer owner.release()
	addresses := make([]uint64, len(regions))
	var fresh []int
	var spans []hal.Span
	for i, region := range regions {
		if _, ok := kept[region]; !ok {
			span, err := arena.Alloc(region.Size(), bufferAlignment)
			if err != nil {
				return nil, err
			}
			owner.users++
			kept[region], fresh, spans = resident{span, owner}, append(fresh, i), append(spans, span)
		}
		addresses[i] = kept[region].span.Address()
	}
	linker := pool.Link(addresses)
	return linker, send(ctx, device, spans, func(i int) ([]byte, error) { return linker.Bytes(fresh[i]) })
}

// release lets go of every buffer but those that are kept.
func (r *residence) release(kept residence) {
	for region, old := range *r {
		if _, ok := kept[region]; !ok {
			old.owner.release()
		}
	}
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
