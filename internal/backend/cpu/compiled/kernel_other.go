//go:build !amd64 || purego

package compiled

import "github.com/metatron-render/metatron/internal/kernel/feature"

// Kernel returns nil: there is no compiled kernel for this build.
func Kernel(feature.Set) RenderStream { return nil }

// Cloth returns nil too.
func Cloth() RunCloth { return nil }
