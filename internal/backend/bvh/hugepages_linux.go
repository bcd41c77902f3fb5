package bvh

import (
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/metatron-render/metatron/internal/kernel/res"
)

// makeLarge is make for arrays that rays read at random. It asks for huge pages, without which most
// of those reads also miss the TLB.
func makeLarge[T any](n int) []T {
	const hugePage = 2 << 20
	s := res.MakeLarge[T](n)
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), sizeOf(s))
	// Go aligns large objects to pages, as madvise requires. It is advice, so a refusal is harmless.
	if len(bytes) >= hugePage {
		_ = unix.Madvise(bytes, unix.MADV_HUGEPAGE)
	}
	return s
}
