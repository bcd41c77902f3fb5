//go:build !amd64 || purego

package compiled

// Kernel returns nil: there is no compiled kernel for this build.
func Kernel() RenderAt { return nil }
