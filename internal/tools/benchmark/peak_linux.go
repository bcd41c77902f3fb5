package main

import (
	"os"
	"syscall"
)

func peakMemory(state *os.ProcessState) int64 {
	return 1024 * state.SysUsage().(*syscall.Rusage).Maxrss
}

// resetPeak lowers this process's own high-water mark to its present size, where the kernel allows it.
func resetPeak() { _ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) }
