package memory

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"runtime/debug"

	"golang.org/x/sys/unix"
)

// addressSpace returns what the resource limits on mapped memory leave for the heap. Much is mapped that is not
// resident: Go's runtime reserves over a gigabyte, and drivers and threads add to that as they start.
func addressSpace() Limit {
	return leftBy(unix.RLIMIT_AS, "-v").or(leftBy(unix.RLIMIT_DATA, "-d"))
}

func leftBy(resource int, flag string) Limit {
	var rlimit unix.Rlimit
	if unix.Getrlimit(resource, &rlimit) != nil || rlimit.Cur > math.MaxInt {
		return noLimit
	}
	mapped, _ := heap()
	left := int(rlimit.Cur) - max(mappedBytes(resource)-mapped, 0)
	// The rest is for later threads, and for the holes between arrays, since the heap is never compacted.
	usable := max(left, 0) / 4 * 3
	return Limit{usable, fmt.Sprintf("the usable part of ulimit %s, which is %s", flag, Format(int(rlimit.Cur)))}
}

// claimAddresses maps all the heap's share of a limited address space in one piece, once a request comes near its end.
//
// The runtime never unmaps, and for an array that fits no free range it maps the array's whole length anew. So one
// large array after another would use up the addresses while little is alive. A block that is allocated and dropped
// leaves a single free range instead. It is never touched, and takes no memory.
func claimAddresses(request int) {
	usable := addressSpace().Bytes
	mapped, _ := heap()
	if mapped+request < usable/2 || mapped >= usable {
		return
	}
	size := usable + usable/8 - mapped
	trial, err := unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil || unix.Munmap(trial) != nil { // the runtime would not survive that refusal
		return
	}
	runtime.KeepAlive(make([]byte, size))
	debug.FreeOSMemory()
}

// mappedBytes returns how much counts against a resource's limit, or 0 if that is not known. See proc_pid_statm(5).
func mappedBytes(resource int) int {
	var size, data, other int
	text, _ := os.ReadFile("/proc/self/statm")
	_, _ = fmt.Sscan(string(text), &size, &other, &other, &other, &other, &data)
	if resource == unix.RLIMIT_DATA {
		return data * os.Getpagesize()
	}
	return size * os.Getpagesize()
}
