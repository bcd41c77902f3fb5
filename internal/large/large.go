// Package large allocates the arrays that decide a render's peak memory.
package large

import (
	"runtime/debug"
	"unsafe"
)

// threshold is the size in bytes from which a collection costs little beside filling the array.
const threshold = 20 << 20

// Make is make, but before a large array it gives garbage back to the system. The array could seldom reuse
// that memory, which is in small pieces, so the peak would count both.
func Make[T any](n int) []T {
	var element T
	if uintptr(n)*unsafe.Sizeof(element) >= threshold {
		debug.FreeOSMemory()
	}
	return make([]T, n)
}
