//go:build !purego

package compiled

import (
	"github.com/metatron-render/metatron/internal/backend/bvh"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// Kernel returns the compiled [path.RenderAt], or nil if this processor cannot run it.
func Kernel() RenderAt {
	if !bvh.HasAVX2() {
		return nil
	}
	return renderAt
}

// renderAt cannot be preempted, so a garbage collection may wait for it to return.
//
//go:noescape
func renderAt(job *path.Job, query *trace.Query, image film.Film, index, samples uint32)

// machineCode is not to be called from Go.
func machineCode() //nolint:unused // renderAt calls it
