//go:build !linux

package memory

// PreferHugePages returns s. Only Linux takes such advice.
func PreferHugePages[T any](s []T) []T { return s }
