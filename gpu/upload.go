package gpu

import (
	"context"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// residence is where each buffer of a pool is on the device.
type residence map[res.Region]*shared[*hal.Allocation]

// keep returns the buffers that serve another pool as they are: those that it has too, and that hold no pointers.
func (r residence) keep(pool *res.Pool) residence {
	kept := residence{}
	for _, region := range pool.Regions() {
		if buffer := r[region]; buffer != nil && !region.Linked() {
			kept[region] = buffer.retain()
		}
	}
	return kept
}

// place allocates the buffers of a pool that are missing, and returns their numbers by their addresses.
func (r residence) place(device *hal.Device, pool *res.Pool) (linker *res.Linker, fresh map[uint64]int, err error) {
	addresses, fresh := make([]uint64, len(pool.Regions())), map[uint64]int{}
	for i, region := range pool.Regions() {
		if r[region] == nil {
			buffer, err := device.Alloc(region.Size(), hal.Granule)
			if err != nil {
				return nil, nil, err
			}
			r[region], fresh[buffer.Address()] = share(buffer), i
		}
		addresses[i] = r[region].value.Address()
	}
	return pool.Link(addresses), fresh, nil
}

// upload fills some buffers of a pool, with device addresses in place of host pointers. The table of
// vectors is such a buffer too.
func (r residence) upload(ctx context.Context, queue *hal.Queue, pool *res.Pool, linker *res.Linker, numbers []int) error {
	spans := make([]hal.Span, len(numbers))
	for i, number := range numbers {
		spans[i] = r[pool.Regions()[number]].value.Span
	}
	return queue.Upload(ctx, spans, func(i int) ([]byte, error) { return linker.Bytes(numbers[i]) })
}

func (r residence) Close() {
	for _, buffer := range r {
		buffer.Close()
	}
}
