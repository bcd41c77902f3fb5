package memory

import (
	"math"
	"slices"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// Limit is the memory that the process may have.
type Limit struct {
	Bytes  int
	Source string // in words, for an error
}

var noLimit = Limit{math.MaxInt, "no limit"}

// or returns the lower of two limits.
func (l Limit) or(other Limit) Limit {
	if other.Bytes < l.Bytes {
		return other
	}
	return l
}

// provided reads a limit once. One that cannot be read does not apply.
func provided(source string, provider memlimit.Provider) func() Limit {
	return sync.OnceValue(func() Limit {
		bytes, err := provider()
		if err != nil || bytes == 0 {
			return noLimit
		}
		return Limit{int(min(bytes, math.MaxInt)), source}
	})
}

var (
	physical = provided("the machine's memory", memlimit.FromSystem)
	cgroup   = provided("the limit of its cgroup", memlimit.FromCgroup)
)

// state is what has been asked of the process.
var state struct {
	sync.Mutex
	caps []int // of the calls of Cap that have not been released
	collector
}

// Cap limits the process to so many bytes until release is called; 0 changes nothing. Of several caps the lowest
// holds. A cap replaces the size of the machine's memory, so that it can allow swapping, but cannot lift a hard limit.
func Cap(bytes int) (release func()) {
	if bytes == 0 {
		return func() {}
	}
	edit := func(change func(caps []int) []int) {
		state.Lock()
		state.caps = change(state.caps)
		state.Unlock()
		unmeasured.Store(measureEvery) // the next check has a new limit to look at
		Current()
	}
	edit(func(caps []int) []int { return append(caps, bytes) })
	return sync.OnceFunc(func() {
		edit(func(caps []int) []int {
			i := slices.Index(caps, bytes)
			return slices.Delete(caps, i, i+1)
		})
	})
}

// Current returns the limit as it is now, and keeps the garbage collector's in step with it.
func Current() Limit {
	hard := cgroup().or(addressSpace())
	state.Lock()
	defer state.Unlock()
	limit := physical()
	if len(state.caps) > 0 {
		limit = Limit{slices.Min(state.caps), "--max-memory"}
	}
	limit = limit.or(hard)
	state.follow(limit, len(state.caps) > 0)
	return limit
}
