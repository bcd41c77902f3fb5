package memory

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// PreferHugePages asks for huge pages under a slice that has just been made, and returns it. Reads at random then
// seldom miss the TLB, and a first pass over the slice takes far fewer page faults.
func PreferHugePages[T any](s []T) []T {
	const hugePage = 2 << 20
	// Go aligns large objects to pages, as madvise requires. It is advice, so a refusal is harmless.
	if size := Of[T](cap(s)); size >= hugePage {
		_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), size), unix.MADV_HUGEPAGE)
	}
	return s
}
