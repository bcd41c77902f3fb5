package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

// leanHeap keeps the heap near what is alive, unless GOGC says otherwise. A scene is mostly large arrays
// without pointers, which cost the collector nothing, and by default it would let their memory double.
//
// The ballast is never touched, so it takes no memory. It spares a small scene from collections, for as
// long as the function that is returned has not been called.
func leanHeap() (release func()) {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(10)
	}
	ballast := make([]byte, 256<<20)
	return func() { runtime.KeepAlive(ballast) }
}
