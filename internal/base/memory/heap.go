package memory

import (
	"os"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
)

// overhead allows for what is resident outside Go's heap, such as the program's code, and for small allocations
// that nobody checks.
const overhead = 32 << 20

// ballast is never touched, so it takes no memory. It spares a small scene from collections.
var ballast atomic.Pointer[[256 << 20]byte]

func ballastSize() int {
	if b := ballast.Load(); b != nil {
		return len(b)
	}
	return 0
}

// heap returns the bytes that Go's runtime has mapped, and how many of those it has given back to the system.
func heap() (mapped, released int) {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return int(samples[0].Value.Uint64()), int(samples[1].Value.Uint64())
}

// inUse returns the bytes that the process holds, garbage included.
func inUse() int {
	mapped, released := heap()
	return mapped - released - ballastSize() + overhead
}

// Govern sets up the garbage collector for a program that does nothing but render. Garbage then stays within the
// limit, whatever its source; in other programs it does so only under a [Cap].
//
// It also keeps the heap near what is alive, unless GOGC says otherwise. A scene is mostly large arrays without
// pointers, which cost the collector nothing, and by default it would let their memory double.
func Govern() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(10)
	}
	if addressSpace() == noLimit { // the ballast does take addresses
		ballast.Store(new([256 << 20]byte))
	}
	state.Lock()
	state.governed = true
	state.Unlock()
	Current()
}

// collector sets the runtime's soft memory limit, below which it keeps the heap with its garbage.
type collector struct {
	governed bool
	soft     int // 0 while the program's own setting is in force
	original int // that setting, which GOMEMLIMIT gives
}

func (c *collector) follow(limit Limit, capped bool) {
	if !c.governed && !capped {
		if c.soft != 0 {
			c.soft = 0
			debug.SetMemoryLimit(int64(c.original))
		}
		return
	}
	if c.soft == 0 {
		c.original = int(debug.SetMemoryLimit(-1))
	}
	// The margin is for what is allocated while a collection runs.
	soft := max(min(limit.Bytes-limit.Bytes/16-overhead+ballastSize(), c.original), 1)
	if soft != c.soft {
		c.soft = soft
		debug.SetMemoryLimit(int64(soft))
	}
}
