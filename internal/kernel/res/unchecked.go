//go:build !boundscheck

package res

const boundsCheck = false
