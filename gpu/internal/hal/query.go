package hal

import (
	"errors"
	"fmt"
	"math"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

const compactedSize = vk.QueryTypeAccelerationStructureCompactedSizeKHR

// SizeQuery carries the compacted sizes of BLASes from the device to the host.
type SizeQuery struct {
	device   *Device
	handle   vk.QueryPool
	count    int
	recorded bool
}

// NewSizeQuery returns a query for count BLASes.
func (d *Device) NewSizeQuery(count int) (*SizeQuery, error) {
	if count < 1 || count > math.MaxInt32 {
		return nil, fmt.Errorf("a query for %d sizes", count)
	}
	info := vk.QueryPoolCreateInfo{QueryType: compactedSize, QueryCount: uint32(count)}
	handle, err := create("vkCreateQueryPool", d.api.CreateQueryPool, d.handle, info.Ptr())
	if err != nil {
		return nil, err
	}
	return &SizeQuery{device: d, handle: handle, count: count}, nil
}

// Measure writes the compacted sizes of built BLASes to a query for that many.
func (e StructureEncoder) Measure(q *SizeQuery, blases []*Structure) {
	if q.handle == 0 || len(blases) != q.count {
		e.c.refuse("measure: %d structures for a query of %d", len(blases), q.count)
		return
	}
	handles := make([]vk.AccelerationStructureKHR, len(blases))
	for i, s := range blases {
		if !s.isOpen(BottomLevel) {
			e.c.refuse("measure: structure %d is not an open BLAS", i)
			return
		}
		handles[i] = s.handle
	}
	e.c.api.CmdResetQueryPool(e.c.handle, q.handle, 0, uint32(q.count))
	e.c.api.CmdWriteAccelerationStructuresPropertiesKHR(e.c.handle, uint32(q.count), &handles[0], compactedSize, q.handle, 0)
	q.recorded = true
}

// Sizes returns the sizes in bytes, once the work that measured them has been waited for.
func (q *SizeQuery) Sizes() ([]uint64, error) {
	if !q.recorded {
		return nil, errors.New("the query has measured nothing")
	}
	d, sizes := q.device, make([]uint64, q.count)
	result := d.api.GetQueryPoolResults(d.handle, q.handle, 0, uint32(q.count), uintptr(8*q.count), unsafe.Pointer(&sizes[0]), 8, vk.QueryResult64Bit)
	if err := result.Err("vkGetQueryPoolResults"); err != nil {
		return nil, err
	}
	return sizes, nil
}

// Close frees the query.
func (q *SizeQuery) Close() {
	if handle, d := q.handle, q.device; handle != 0 {
		*q = SizeQuery{}
		d.retire(func() { d.api.DestroyQueryPool(d.handle, handle, nil) })
	}
}
