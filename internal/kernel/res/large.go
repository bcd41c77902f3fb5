package res

import (
	"runtime/debug"
	"unsafe"
)

// largeArray is the size in bytes from which a collection costs little beside filling the array.
const largeArray = 20 << 20

// MakeLarge is make for the arrays that decide a render's peak memory.
//
// Before a large array it gives garbage back to the system. The array could seldom reuse
// that memory, which is in small pieces, so the peak would count both.
func MakeLarge[T any](n int) []T {
	var element T
	if uintptr(n)*unsafe.Sizeof(element) >= largeArray {
		debug.FreeOSMemory()
	}
	return make([]T, n)
}
