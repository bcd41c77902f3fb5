package hal

import (
	"fmt"
	"math/bits"
)

// An arena's blocks double in size between these bounds.
const (
	minBlockSize = 1 << 20
	maxBlockSize = 64 << 20
)

// Arena places many spans in few device-local buffers, and frees them all at once.
type Arena struct {
	device  *Device
	buffers []*Buffer
	free    Span // the rest of the block that is being filled
	size    uint64
}

// NewArena returns an empty arena.
func (d *Device) NewArena() *Arena { return &Arena{device: d} }

// Alloc returns size bytes at an address that is a multiple of alignment, a power of two.
func (a *Arena) Alloc(size, alignment uint64) (Span, error) {
	if bits.OnesCount64(alignment) != 1 {
		return Span{}, fmt.Errorf("the alignment %d is no power of two", alignment)
	}
	return a.alloc(size, alignment, Span.Address)
}

// allocStructure returns room for an acceleration structure, which aligns by offset, not by address.
func (a *Arena) allocStructure(size uint64) (Span, error) {
	return a.alloc(size, StructureAlignment, func(s Span) uint64 { return s.Offset })
}

func (a *Arena) alloc(size, alignment uint64, position func(Span) uint64) (Span, error) {
	padding := func(s Span) uint64 { return alignUp(position(s), alignment) - position(s) }
	room := a.free
	if room.Buffer == nil || size > room.Size || padding(room) > room.Size-size {
		need := max(size, size+alignment-1) // a sum that wraps is left for NewBuffer to refuse
		block := min(max(a.size, minBlockSize), maxBlockSize)
		if need > block/2 {
			block = need
		}
		buffer, err := a.device.NewBuffer(block, DeviceLocal)
		if err != nil {
			return Span{}, err
		}
		a.buffers, a.size, room = append(a.buffers, buffer), a.size+block, buffer.All()
	}
	used := padding(room) + size
	// After a large span in a buffer of its own, the earlier block has more to offer.
	if rest := room.Slice(used, room.Size-used); rest.Buffer == a.free.Buffer || rest.Size > a.free.Size {
		a.free = rest
	}
	return room.Slice(padding(room), size), nil
}

// Size returns the bytes of device memory that the arena holds.
func (a *Arena) Size() uint64 { return a.size }

// Close frees every span.
func (a *Arena) Close() {
	for _, b := range a.buffers {
		b.Close()
	}
	*a = Arena{device: a.device}
}
