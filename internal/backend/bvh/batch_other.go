//go:build !amd64 || purego

package bvh

// No loop here has a form for batches.

func (loop) batchAddress() uintptr { return 0 }

func (*Batch) interleave() {}
