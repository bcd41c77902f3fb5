// Package vk binds the few Vulkan commands that the renderer calls. The loader is opened at run
// time, without cgo; the build tag novulkan leaves even that out.
//
// Names follow the C API without its prefix. To bind another command, add it to gen/wanted.go and
// run go generate.
//
// # Pointers
//
// Commands are func values, so the compiler moves whatever their arguments lead to off the stack.
// The heap does not move, and purego keeps the arguments alive until the call returns. Thus ordinary
// Go pointers may be passed and nested, provided that none is hidden in a uintptr or a union. The one
// pointer that Vulkan keeps after a call belongs to a [Listener], which pins it.
//
// Commands are called through their exact signatures rather than as lists of words, since Apple's
// arm64 packs arguments on the stack by their size.
package vk

//go:generate go run ./gen

import (
	"bytes"
	"fmt"
	"unsafe"
)

// The values of a [Bool32].
const (
	False Bool32 = 0
	True  Bool32 = 1
)

// Error returns the result's name in the C API.
func (r Result) Error() string {
	if name, ok := resultNames[r]; ok {
		return name
	}
	return fmt.Sprintf("VkResult(%d)", int32(r))
}

// Err returns nil for [Success], and otherwise r wrapped with the name of the call that gave it.
func (r Result) Err(call string) error {
	if r == Success {
		return nil
	}
	return fmt.Errorf("%s: %w", call, r)
}

// Version is a packed API version. Later versions compare greater.
type Version uint32

// Version12 is Vulkan 1.2.0.
const Version12 Version = 1<<22 | 2<<12

func (v Version) String() string {
	return fmt.Sprintf("%d.%d.%d", uint32(v>>22&0x7f), uint32(v>>12&0x3ff), uint32(v&0xfff))
}

// CString returns a copy of s that ends in a zero byte.
func CString(s string) *byte { return &append([]byte(s), 0)[0] }

// CStrings returns an array of C strings, or nil for none.
func CStrings(list []string) **byte {
	var pointers []*byte
	for _, s := range list {
		pointers = append(pointers, CString(s))
	}
	return unsafe.SliceData(pointers)
}

// GoString returns the text in a C array of characters.
func GoString(array []byte) string {
	text, _, _ := bytes.Cut(array, []byte{0})
	return string(text)
}

// Enumerate calls a listing command twice, for the count and then for the items, and starts over if
// the list grew in between.
func Enumerate[T any](call string, list func(count *uint32, items *T) Result) ([]T, error) {
	const attempts = 8
	for range attempts {
		var count uint32
		if err := list(&count, nil).Err(call); err != nil || count == 0 {
			return nil, err
		}
		items := make([]T, count)
		if result := list(&count, &items[0]); result != Incomplete {
			return items[:count], result.Err(call)
		}
	}
	return nil, Incomplete.Err(call)
}
