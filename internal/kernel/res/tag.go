package res

import "unsafe"

// The fields of a [Tag].
const (
	indexBits    = 20
	variantBits  = 4
	vectorShift  = indexBits + variantBits
	indexMask    = 1<<indexBits - 1
	variantCount = 1 << variantBits
	vectorCount  = 1 << (32 - vectorShift)
)

// None is the empty tag of any type. The zero Tag is not empty: it names the first resource.
const None = 0xffffffff

// Tag is a handle to a resource of kind T: the index in bits 0–19, the variant in bits 20–23 and the
// vector in bits 24–31. Where a kind has variants, T is only a name, and each variant has its own
// type and vector.
type Tag[T any] uint32

// Table holds the address of each of a scene's vectors.
type Table struct {
	vectors [vectorCount]unsafe.Pointer
}

// Empty reports whether t names nothing.
func (t Tag[T]) Empty() bool { return t == None }

// Index returns the position of the resource in its vector.
func (t Tag[T]) Index() uint32 { return uint32(t) & indexMask }

// Variant tells which type of resource t names.
func (t Tag[T]) Variant() uint32 { return uint32(t) >> indexBits & (variantCount - 1) }

// In returns the resource that t names. The tag must not be empty.
func (t Tag[T]) In(table *Table) *T {
	var element *T
	return (*T)(unsafe.Add(table.vectors[t>>vectorShift], uintptr(t&indexMask)*unsafe.Sizeof(*element)))
}

// As returns the resource that t names, which must be of the variant whose type is V.
func As[V, T any](t Tag[T], table *Table) *V { return Tag[V](t).In(table) }
