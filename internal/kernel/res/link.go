package res

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"reflect"
	"slices"
	"unsafe"
)

// Linker rewrites a pool's contents for a device: each host pointer becomes the device address of
// the same byte.
type Linker struct {
	regions []Region
	placed  []placement // by host address
}

type placement struct {
	Region
	device uint64
}

// Link takes the device address of each buffer, in the order of [Pool.Regions].
func (p *Pool) Link(addresses []uint64) *Linker {
	l := &Linker{regions: p.regions, placed: make([]placement, len(p.regions))}
	for i, r := range p.regions {
		l.placed[i] = placement{r, addresses[i]}
	}
	l.sort()
	return l
}

// With returns a linker that also knows the address of a buffer from outside the pool, which holds no pointers.
func (l *Linker) With(buffer []byte, address uint64) *Linker {
	region := Region{base: unsafe.Pointer(unsafe.SliceData(buffer)), size: uintptr(len(buffer))}
	more := &Linker{l.regions, append(slices.Clone(l.placed), placement{region, address})}
	more.sort()
	return more
}

func (l *Linker) sort() {
	// Where one slice was registered at two lengths, the longer sorts last and is the one found.
	slices.SortFunc(l.placed, func(a, b placement) int {
		return cmp.Or(cmp.Compare(uintptr(a.base), uintptr(b.base)), cmp.Compare(a.size, b.size))
	})
}

// Bytes returns what the device must hold for buffer i. The result may alias host memory.
func (l *Linker) Bytes(i int) ([]byte, error) { return l.relocate(l.regions[i]) }

// Encode returns the device form of a value that is outside the pool but may point into it.
func Encode[T any](l *Linker, value *T) ([]byte, error) {
	return l.relocate(Region{unsafe.Pointer(value), unsafe.Sizeof(*value), reflect.TypeFor[T]()})
}

// Address returns the device address of b, which must belong to the pool. It is 0 if b is empty.
func Address[T any](l *Linker, b Buf[T]) uint64 {
	address, _ := l.translate(unsafe.Pointer(b.first))
	return address
}

func (l *Linker) translate(p unsafe.Pointer) (address uint64, ok bool) {
	if p == nil {
		return 0, true
	}
	after, _ := slices.BinarySearchFunc(l.placed, uintptr(p)+1, func(r placement, host uintptr) int {
		return cmp.Compare(uintptr(r.base), host)
	})
	if after == 0 {
		return 0, false
	}
	r := l.placed[after-1]
	offset := uintptr(p) - uintptr(r.base)
	return r.device + uint64(offset), offset < r.size
}

func (l *Linker) relocate(r Region) ([]byte, error) {
	offsets := pointerOffsets(r.element, 0)
	if len(offsets) == 0 {
		return r.bytes(), nil
	}
	data := slices.Clone(r.bytes())
	for start := uintptr(0); start < r.size; start += r.element.Size() {
		for _, offset := range offsets {
			address, ok := l.translate(*(*unsafe.Pointer)(unsafe.Add(r.base, start+offset)))
			if !ok {
				return nil, fmt.Errorf("the pointer at byte %d of a %v leads out of the scene's pool", offset, r.element)
			}
			binary.LittleEndian.PutUint64(data[start+offset:], address)
		}
	}
	return data, nil
}

// pointerOffsets lists where the pointers are in a value of type t that starts at base.
func pointerOffsets(t reflect.Type, base uintptr) []uintptr {
	var offsets []uintptr
	switch t.Kind() {
	case reflect.Pointer, reflect.UnsafePointer:
		offsets = append(offsets, base)
	case reflect.Array:
		for i := range t.Len() {
			offsets = append(offsets, pointerOffsets(t.Elem(), base+uintptr(i)*t.Elem().Size())...)
		}
	case reflect.Struct:
		for field := range t.Fields() {
			offsets = append(offsets, pointerOffsets(field.Type, base+field.Offset)...)
		}
	}
	return offsets
}
