package res

import (
	"fmt"
	"math"
	"reflect"
	"sync"
	"unsafe"
)

// Pool owns the memory of one scene. It holds ordinary Go pointers, so the garbage collector keeps
// seeing everything. Buffers may be added from many goroutines.
type Pool struct {
	table   *Table
	vectors []sealer

	mu      sync.Mutex
	regions []Region
	known   map[Region]bool
}

// Region is one buffer of a pool. Buffers never change, so equal regions hold the same bytes, even in
// different pools.
type Region struct {
	base    unsafe.Pointer
	size    uintptr
	element reflect.Type
}

// Size returns the size in bytes.
func (r Region) Size() uint64 { return uint64(r.size) }

// Linked reports whether the buffer holds pointers, so that its device form depends on other buffers.
func (r Region) Linked() bool { return len(pointerOffsets(r.element, 0)) > 0 }

func (r Region) bytes() []byte { return unsafe.Slice((*byte)(r.base), r.size) }

// sealer is a [Vector] of any type.
type sealer interface{ seal() unsafe.Pointer }

// NewPool returns an empty pool.
func NewPool() *Pool {
	p := &Pool{known: map[Region]bool{}}
	p.table = New(p, Table{})
	return p
}

// NewBuf registers items in the pool, without copying them. A slice that is registered twice is
// held once. Loaders keep counts below 2³².
func NewBuf[T any](p *Pool, items []T) Buf[T] {
	if len(items) == 0 {
		return Buf[T]{}
	}
	if uint64(len(items)) > math.MaxUint32 {
		panic(fmt.Sprintf("res: a buffer of %d elements", len(items)))
	}
	b := Buf[T]{first: &items[0], count: uint32(len(items))}
	p.add(RegionOf(b))
	return b
}

// RegionOf returns the region of a buffer.
func RegionOf[T any](b Buf[T]) Region {
	return Region{unsafe.Pointer(b.first), uintptr(b.count) * unsafe.Sizeof(*b.first), reflect.TypeFor[T]()}
}

func (p *Pool) add(r Region) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.known[r] {
		p.known[r], p.regions = true, append(p.regions, r)
	}
}

// Share registers all the buffers of another pool, but not its vectors.
func (p *Pool) Share(other *Pool) {
	for _, r := range other.regions[1:] { // the first is its table
		p.add(r)
	}
}

// New copies one value into the pool and returns a pointer that other resources may hold.
func New[T any](p *Pool, value T) *T { return NewBuf(p, []T{value}).first }

// Seal joins the blocks of every vector and returns the table through which tags resolve. The
// vectors must not be used afterwards.
func (p *Pool) Seal() *Table {
	for i, v := range p.vectors {
		p.table.vectors[i] = v.seal()
	}
	p.vectors = nil
	return p.table
}

// Size returns the number of bytes in the pool's buffers.
func (p *Pool) Size() uint64 {
	var total uint64
	for _, r := range p.regions {
		total += r.Size()
	}
	return total
}

// Regions returns the buffers of a finished pool, in the order that [Pool.Link] expects.
func (p *Pool) Regions() []Region { return p.regions }

// FromBytes copies a generated table into the pool. T must hold only little-endian 32-bit scalars.
func FromBytes[T any](p *Pool, data string) Buf[T] {
	var element T
	items := make([]T, uintptr(len(data))/unsafe.Sizeof(element))
	copy(Bytes(items), data)
	return NewBuf(p, items)
}

// Bytes returns the memory of items, which must hold no pointers.
func Bytes[T any](items []T) []byte {
	var element T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(items))), uintptr(len(items))*unsafe.Sizeof(element))
}
