//go:build !linux

package bvh

import "github.com/metatron-render/metatron/internal/kernel/res"

// makeLarge is make for arrays that rays read at random.
func makeLarge[T any](n int) []T { return res.MakeLarge[T](n) }
