package bvh

import (
	"context"
	"sync"
	"sync/atomic"
)

// chunkSize is how many primitives a thread takes at a time.
const chunkSize = 1 << 13

// forEach calls do for each i in [0, n) on at most threads goroutines, numbered by worker. It
// returns the context's error, in which case some calls may not have been made.
func forEach(ctx context.Context, threads, n int, do func(worker, i int)) error {
	if min(threads, n) <= 1 {
		for i := 0; i < n && ctx.Err() == nil; i++ {
			do(0, i)
		}
		return ctx.Err()
	}
	var next atomic.Int64
	var workers sync.WaitGroup
	for worker := range min(threads, n) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < n && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				do(worker, i)
			}
		})
	}
	workers.Wait()
	return ctx.Err()
}

// forChunks is forEach over consecutive ranges that cover [0, n).
func forChunks(ctx context.Context, threads, n int, do func(worker, begin, end int)) error {
	return forEach(ctx, threads, (n+chunkSize-1)/chunkSize, func(worker, i int) {
		do(worker, i*chunkSize, min(n, (i+1)*chunkSize))
	})
}
