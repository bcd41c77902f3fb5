//go:build !linux

package memory

// addressSpace finds no limit: Windows has no ulimit, and macOS does not hold mapped memory to it.
func addressSpace() Limit { return noLimit }

func claimAddresses(int) {}
