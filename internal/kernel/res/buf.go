// Package res holds a scene's resources in a form that both machines can address.
//
// The kernel sees only [Buf], [Tag] and [Table]. Loaders fill a [Pool] with buffers and
// [Vector] blocks, and a GPU back end copies the pool to its device through a [Linker].
package res

import (
	"fmt"
	"unsafe"
)

// Buf is a pointer and a length. On a device the pointer is a buffer address. The zero Buf is empty.
//
// Indices are checked only under the build tag boundscheck: loaders validate all that a file can
// steer, since a GPU checks nothing either.
type Buf[T any] struct {
	first *T
	count uint32
	_     uint32
}

// Len returns the number of elements.
func (b Buf[T]) Len() uint32 { return b.count }

// At returns a pointer to element i.
func (b Buf[T]) At(i uint32) *T {
	if ChecksBounds && i >= b.count {
		panic(fmt.Sprintf("res: index %d is past %d elements", i, b.count))
	}
	return (*T)(unsafe.Add(unsafe.Pointer(b.first), uintptr(i)*unsafe.Sizeof(*b.first)))
}

// Slice returns the elements, for host code.
func (b Buf[T]) Slice() []T { return unsafe.Slice(b.first, b.count) }

// Prefetch tells the compiled kernel that it will soon read at p, so that it can work on while the cache fetches
// that. In Go and on a GPU it does nothing.
func Prefetch[T any](p *T) { prefetch(unsafe.Pointer(p)) }

func prefetch(unsafe.Pointer) {}
