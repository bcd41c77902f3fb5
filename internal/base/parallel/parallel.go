// Package parallel is the project's parallel loop.
//
// Indices are handed out one at a time and in rising order, so uneven work balances itself. A caller
// whose items are tiny should loop over chunks of them.
package parallel

import (
	"context"
	"iter"
	"runtime"
	"sync"
	"sync/atomic"
)

// Threads returns a thread limit as a count: the limit if it is positive, and otherwise every usable core.
func Threads(limit int) int {
	if limit > 0 {
		return limit
	}
	return runtime.GOMAXPROCS(0)
}

// For calls do for each index from 0 to n-1, on at most [Threads](threads) goroutines, and waits for
// the calls to return.
//
// The result is nil if every call was made and succeeded. After a failure, or once ctx is done, no more
// indices are handed out. The error is then that of the lowest index that failed, whatever the
// scheduling; an index that cancellation left out fails with the context's error.
func For(ctx context.Context, threads, n int, do func(i int) error) error {
	return Workers(ctx, threads, n, func(_ int, indices iter.Seq[int]) error {
		for i := range indices {
			if err := do(i); err != nil {
				return err
			}
		}
		return nil
	})
}

// Workers is [For] for loops that keep state on each goroutine, such as a scratch buffer. It calls work
// once on each, with a worker number from 0. That call must range over its share of the indices until
// they end or one of them fails.
func Workers(ctx context.Context, threads, n int, work func(worker int, indices iter.Seq[int]) error) error {
	if n <= 0 {
		return nil
	}
	l := &loop{count: int64(n)}
	var others sync.WaitGroup
	for worker := 1; worker < min(Threads(threads), n); worker++ {
		others.Go(func() { l.runWorker(ctx, worker, work) })
	}
	l.runWorker(ctx, 0, work)
	others.Wait()
	return l.err
}

// loop is the state that the workers share.
type loop struct {
	count int64
	next  atomic.Int64

	mu       sync.Mutex
	err      error
	errIndex int64
}

func (l *loop) runWorker(ctx context.Context, worker int, work func(int, iter.Seq[int]) error) {
	var current int64
	err := work(worker, func(yield func(int) bool) {
		for current = l.next.Add(1) - 1; current < l.count; current = l.next.Add(1) - 1 {
			if err := ctx.Err(); err != nil {
				l.fail(current, err)
				return
			}
			if !yield(int(current)) {
				return
			}
		}
	})
	if err != nil {
		l.fail(current, err)
	}
}

// fail ends the loop, and keeps the error if its index is the lowest so far.
func (l *loop) fail(index int64, err error) {
	l.next.Store(l.count)
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.err == nil || index < l.errIndex {
		l.err, l.errIndex = err, index
	}
}
