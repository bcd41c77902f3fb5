package bvh

import (
	"context"
	"iter"

	"github.com/metatron-render/metatron/internal/base/parallel"
)

// chunkSize is how many primitives a thread takes at a time.
const chunkSize = 1 << 13

// forChunks calls do in parallel for consecutive ranges that cover [0, n). Its workers are numbered
// below threads. It fails only if the context is done, and then some calls were not made.
func forChunks(ctx context.Context, threads, n int, do func(worker, begin, end int)) error {
	return parallel.Workers(ctx, threads, (n+chunkSize-1)/chunkSize, func(worker int, chunks iter.Seq[int]) error {
		for i := range chunks {
			do(worker, i*chunkSize, min(n, (i+1)*chunkSize))
		}
		return nil
	})
}
