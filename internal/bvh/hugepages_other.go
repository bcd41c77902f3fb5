//go:build !linux

package bvh

// makeLarge is make for arrays that rays read at random.
func makeLarge[T any](n int) []T { return make([]T, n) }
