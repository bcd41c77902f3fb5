package hal

import (
	"cmp"
	"slices"
)

// extent is a range of offsets.
type extent struct{ start, end uint64 }

// freeList holds the unused extents of a block in order, none touching the next.
type freeList []extent

// take finds the first room for size bytes at an offset that, added to origin, is a multiple of alignment.
func (f *freeList) take(size, alignment, origin uint64) (offset uint64, ok bool) {
	for i, room := range *f {
		offset = alignUp(origin+room.start, alignment) - origin
		if offset > room.end || size > room.end-offset {
			continue
		}
		rest := []extent{{room.start, offset}, {offset + size, room.end}}
		*f = slices.Replace(*f, i, i+1, slices.DeleteFunc(rest, func(e extent) bool { return e.start == e.end })...)
		return offset, true
	}
	return 0, false
}

// give returns an extent that was taken.
func (f *freeList) give(e extent) {
	list := *f
	first, _ := slices.BinarySearchFunc(list, e.start, func(room extent, start uint64) int { return cmp.Compare(room.start, start) })
	end := first
	if end < len(list) && list[end].start == e.end {
		e.end, end = list[end].end, end+1
	}
	if first > 0 && list[first-1].end == e.start {
		e.start, first = list[first-1].start, first-1
	}
	*f = slices.Replace(list, first, end, e)
}
