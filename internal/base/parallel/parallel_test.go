package parallel

import (
	"context"
	"errors"
	"iter"
	"runtime"
	"slices"
	"sync"
	"testing"
)

func TestEveryIndexIsVisitedOnce(t *testing.T) {
	for _, threads := range []int{-1, 0, 1, 3, 64} {
		for _, n := range []int{0, 1, 2, 1000} {
			visits := make([]int, n)
			err := For(t.Context(), threads, n, func(i int) error {
				visits[i]++
				return nil
			})
			if err != nil || !slices.Equal(visits, slices.Repeat([]int{1}, n)) {
				t.Errorf("%d threads, %d indices: visits %v, error %v", threads, n, visits, err)
			}
		}
	}
}

func TestWorkersRunTogetherAndKeepToTheLimit(t *testing.T) {
	for _, test := range []struct{ threads, n, workers int }{
		{1, 100, 1},
		{4, 100, 4},
		{8, 3, 3},
		{0, 1 << 16, runtime.GOMAXPROCS(0)},
	} {
		var started sync.WaitGroup
		started.Add(test.workers)
		calls := make([]int, test.workers)
		err := Workers(t.Context(), test.threads, test.n, func(worker int, indices iter.Seq[int]) error {
			calls[worker]++
			started.Done()
			started.Wait()
			_ = slices.Collect(indices)
			return nil
		})
		if err != nil || !slices.Equal(calls, slices.Repeat([]int{1}, test.workers)) {
			t.Errorf("%+v: calls by worker %v, error %v", test, calls, err)
		}
	}
}

func TestTheLowestFailureIsReportedEvenIfItComesLast(t *testing.T) {
	low, high := errors.New("low"), errors.New("high")
	highFailed := make(chan struct{})
	err := For(t.Context(), 2, 100, func(i int) error {
		switch i {
		case 3:
			<-highFailed
			return low
		case 7:
			close(highFailed)
			return high
		}
		return nil
	})
	if !errors.Is(err, low) {
		t.Errorf("got %v", err)
	}
}

func TestTheLoopStopsAtAFailureOrACancellation(t *testing.T) {
	failure := errors.New("failure")
	for name, test := range map[string]struct {
		at           int
		result, want error // a nil result cancels instead
	}{
		"a failure":                       {4, failure, failure},
		"cancellation":                    {4, nil, context.Canceled},
		"cancellation with all work done": {9, nil, nil},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		calls := 0
		err := For(ctx, 1, 10, func(i int) error {
			calls++
			if i != test.at {
				return nil
			}
			if test.result == nil {
				cancel()
			}
			return test.result
		})
		cancel()
		if !errors.Is(err, test.want) || calls != test.at+1 {
			t.Errorf("%s: %d calls, error %v", name, calls, err)
		}
	}
}
