// Package memory holds large allocations against what the process may have. Go cannot recover from an allocation
// that fails, and a cgroup kills without a word, so whatever a file or a flag can make large is checked first.
//
// The limit and the heap belong to the whole process, so this package's state does too. A check measures the heap
// instead of keeping accounts, and nothing has to be given back.
package memory

import (
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"
)

// ErrExceeded is matched by every error that reports a lack of memory.
var ErrExceeded = errors.New("not enough memory")

// Error is a refusal, with both figures.
type Error struct {
	What  string
	Need  int // bytes, with all that the process already holds
	Limit Limit
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s would need about %s of memory, but the process may have %s (%s)", e.What, Format(e.Need), Format(e.Limit.Bytes), e.Limit.Source)
}

func (e *Error) Unwrap() error { return ErrExceeded }

// measureEvery is how many bytes may be asked for between two measurements of the heap, so that small requests are cheap.
const measureEvery = 2 << 20

var (
	unmeasured atomic.Int64
	measuring  sync.Mutex // keeps a check from seeing the block of [claimAddresses]
)

// Check returns an [*Error] unless so many more bytes fit. It collects garbage if that is what it takes.
func Check(what string, bytes int) error {
	if unmeasured.Add(int64(bytes)) < measureEvery {
		return nil
	}
	unmeasured.Store(0)
	measuring.Lock()
	defer measuring.Unlock()
	limit := Current()
	if inUse()+bytes > limit.Bytes {
		debug.FreeOSMemory()
		if need := inUse() + bytes; need > limit.Bytes {
			unmeasured.Store(measureEvery) // a caller may pass over this error, but not the next
			return &Error{what, need, limit}
		}
	}
	claimAddresses(bytes)
	return nil
}

// Of returns the bytes that n elements take.
func Of[T any](n int) int {
	var element T
	return n * int(unsafe.Sizeof(element))
}

// Make is make with a [Check].
func Make[T any](what string, n int) ([]T, error) {
	if err := Check(what, Of[T](n)); err != nil {
		return nil, err
	}
	return make([]T, n), nil
}

// ReadAll is [io.ReadAll] with a [Check] whenever its buffer has to grow.
func ReadAll(what string, r io.Reader) (data []byte, err error) {
	for chunk := make([]byte, 64<<10); ; {
		n, readErr := r.Read(chunk)
		if data, err = Append(what, data, chunk[:n]...); err != nil || readErr == io.EOF {
			return data, err
		}
		if readErr != nil {
			return data, readErr
		}
	}
}

// Append is append with a [Check] whenever the slice has to grow. After an error it returns the slice as it was.
func Append[T any](what string, s []T, items ...T) ([]T, error) {
	if need := len(s) + len(items); need > cap(s) {
		capacity := need + need/4
		if err := Check(what, Of[T](capacity)); err != nil {
			return s, err
		}
		s = slices.Grow(s, capacity-len(s))
	}
	return append(s, items...), nil
}
