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
	regions []region
	known   map[region]bool
}

// region is one buffer of a pool.
type region struct {
	base    unsafe.Pointer
	size    uintptr
	element reflect.Type
}

func (r region) bytes() []byte { return unsafe.Slice((*byte)(r.base), r.size) }

// sealer is a [Vector] of any type.
type sealer interface{ seal() unsafe.Pointer }

// NewPool returns an empty pool.
func NewPool() *Pool {
	p := &Pool{known: map[region]bool{}}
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
	first := &items[0]
	r := region{unsafe.Pointer(first), uintptr(len(items)) * unsafe.Sizeof(*first), reflect.TypeFor[T]()}
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.known[r] {
		p.known[r], p.regions = true, append(p.regions, r)
	}
	return Buf[T]{first: first, count: uint32(len(items))}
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
	for _, size := range p.Sizes() {
		total += size
	}
	return total
}

// Sizes returns the size in bytes of each buffer, in the order that [Pool.Link] expects.
func (p *Pool) Sizes() []uint64 {
	p.mu.Lock()
	defer p.mu.Unlock()
	sizes := make([]uint64, len(p.regions))
	for i, r := range p.regions {
		sizes[i] = uint64(r.size)
	}
	return sizes
}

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
