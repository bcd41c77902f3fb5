//go:build !boundscheck

package res

// ChecksBounds reports whether [Buf.At] checks its index.
const ChecksBounds = false
