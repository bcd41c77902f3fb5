//go:build (!amd64 && !arm64) || purego

package bvh

// loops lists those that this processor can run, the fastest last.
var loops = []loop{portable}

func (q *Query) run() { q.phase = q.traverse() }

func (loop) address() uintptr { return 0 }
