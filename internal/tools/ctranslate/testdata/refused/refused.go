// Package refused holds Go that has no translation to C.
package refused

var counter uint32

func Global() uint32 { return counter }

func Closure(x uint32) uint32 { return func() uint32 { return x }() }

func Heap(n uint32) uint32 { return make([]uint32, n)[0] }
