package exr

import (
	"cmp"
	"runtime"
	"sync"
	"sync/atomic"
)

// inParallel does jobs 0 to n-1 on all processors, each with a worker of its own from newWorker. It
// stops at a failure, and returns the error of the lowest job that fails.
func inParallel(n int, newWorker func() func(job int) error) error {
	errs := make([]error, n)
	var next atomic.Int64
	var wg sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) {
		wg.Go(func() {
			do := newWorker()
			for job := next.Add(1) - 1; job < int64(n); job = next.Add(1) - 1 {
				if errs[job] = do(int(job)); errs[job] != nil {
					next.Store(int64(n))
				}
			}
		})
	}
	wg.Wait()
	return cmp.Or(errs...)
}
